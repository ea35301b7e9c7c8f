# CaDiCaL is the system's, or else the shared library under the option `cadical`, such as conda-forge's.
# A copy of that is installed in a folder of Sente's own, since it has none of the system's to lie in.
cpp = meson.get_compiler('cpp')
cadical_prefix = get_option('cadical')
has_private_cadical = cadical_prefix != ''

if not has_private_cadical
  cadical = compiler.find_library('cadical', has_headers: 'ccadical.h')
  cadical_build_path = ''
else
  # The copy keeps the prefix's other libraries, its libstdc++ among them, off the search path.
  cadical_copy = configure_file(input: cadical_prefix / 'lib/libcadical.so.3', output: 'libcadical.so.3', copy: true)
  cadical_build_path = meson.current_build_dir()
  cadical = declare_dependency(
    compile_args: ['-isystem', cadical_prefix / 'include'],
    link_args: [meson.current_build_dir() / 'libcadical.so.3'])
endif

has_propagator = cpp.compiles('''#include <cadical.hpp>
  int main() { return CaDiCaL::Solver().declare_one_more_variable(); }''',
  dependencies: cadical, name: 'CaDiCaL 3 or later')
if has_propagator
  add_project_arguments('-DSENTE_CADICAL_PROPAGATOR', language: 'cpp')
endif
