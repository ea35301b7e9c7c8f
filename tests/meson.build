cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  support = static_library('support', 'support.c', dependencies: [engine_dep, cmocka],
    build_by_default: get_option('tests').enabled())
  foreach name : ['core/terms', 'theories/egraph', 'theories/lattice', 'theories/system',
                  'theories/tableau', 'solver/engine/engine', 'solver/horn/frames', 'solver/prep/transforms',
                  'mbp/projection', 'mbp/qel/qel', 'solver/game/game', 'solver/api/library']
    test(name, executable(name.underscorify(), name + '.c', link_with: support,
      dependencies: [engine_dep, cmocka, dependency('threads')], build_rpath: cadical_build_path,
      build_by_default: get_option('tests').enabled()), timeout: 600)
  endforeach
endif

if get_option('fuzzers')
  foreach name : ['reader', 'calls']
    executable('fuzz-' + name, 'fuzz' / name + '.c',
      dependencies: engine_dep, build_rpath: cadical_build_path, link_args: '-fsanitize=fuzzer')
  endforeach
endif
