python = import('python').find_installation(pure: false)
package = python.get_install_dir() / 'sente'

shared_module('libsente', name_prefix: '', link_whole: engine, dependencies: dependencies,
  link_args: '-Wl,--exclude-libs,libcadical.a', install: true, install_dir: package)
foreach folder : ['sente', '../checker/sente_check', '../bench/sente_bench']
  install_subdir(folder, install_dir: python.get_install_dir() / folder.split('/')[-1],
    strip_directory: true, exclude_directories: '__pycache__')
endforeach
