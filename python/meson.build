package = python.get_install_dir() / 'sente'

shared_module('libsente', name_prefix: '', link_whole: engine, dependencies: dependencies,
  link_args: only_sente_symbols, install: true, install_dir: package,
  build_rpath: cadical_build_path, install_rpath: has_private_cadical ? '$ORIGIN' : '')
if has_private_cadical
  install_data(cadical_copy, install_dir: package)
endif
foreach folder : ['sente', '../checker/sente_check', '../bench/sente_bench']
  install_subdir(folder, install_dir: python.get_install_dir() / folder.split('/')[-1],
    strip_directory: true, exclude_directories: '__pycache__')
endforeach
