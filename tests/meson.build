if get_option('fuzzers')
  foreach name : ['reader', 'calls']
    executable('fuzz-' + name, 'fuzz' / name + '.c',
      dependencies: engine_dep, link_args: '-fsanitize=fuzzer')
  endforeach
endif
