python = import('python').find_installation(pure: false)
package = python.get_install_dir() / 'sente'

shared_module('libsente', name_prefix: '', link_whole: engine, dependencies: dependencies,
  link_args: '-Wl,--exclude-libs,libcadical.a', install: true, install_dir: package)
install_subdir('sente', install_dir: python.get_install_dir(), exclude_directories: '__pycache__')
install_subdir('../bench/sente_check', install_dir: package / '_check', strip_directory: true,
  exclude_directories: '__pycache__')
