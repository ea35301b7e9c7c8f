project('sente', 'c', 'cpp',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 0.63',
  default_options: ['c_std=c11', 'buildtype=release', 'b_ndebug=if-release', 'warning_level=2'])

compiler = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-DSENTE_VERSION="@0@"'.format(meson.project_version()), language: 'c')
# GCC 12 takes FLINT's one-element array types for overflows.
add_project_arguments(
  compiler.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wvla', '-Wenum-conversion', '-fno-plt',
    '-Wno-stringop-overflow', '-Wno-stringop-overread'),
  language: 'c')
if get_option('fuzzers')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

subdir('cadical')

# Debian ships FLINT 2 without a pkg-config file.
dependencies = [
  cadical,
  compiler.find_library('flint', has_headers: 'flint/fmpz.h'),
  dependency('gmp'),
  dependency('threads'),
  compiler.find_library('stdc++'),
  compiler.find_library('m'),
]

# FLINT 3 has Calcium and Arb in it. Before that they are loaded when first needed; but a Python
# package links them, so that its wheel carries them.
if compiler.get_define('__FLINT_VERSION', prefix: '#include <flint/flint.h>').to_int() < 3
  calcium = compiler.find_library('calcium', has_headers: 'calcium/qqbar.h')
  if get_option('python')
    dependencies += [calcium, compiler.find_library('flint-arb')]
  else
    add_project_arguments('-DSENTE_CALCIUM_LIBRARY="libcalcium.so.0"', language: 'c')
    dependencies += compiler.find_library('dl', required: false)
  endif
endif

sources = files(
  'core/algebraic.c',
  'core/bits.c',
  'core/budget.c',
  'core/build.c',
  'core/calcium.c',
  'core/context.c',
  'core/foreign.c',
  'core/hints.c',
  'core/implicant.c',
  'core/invariants.c',
  'core/irrational.c',
  'core/journal.c',
  'core/linear.c',
  'core/map.c',
  'core/memory.c',
  'core/model.c',
  'core/modular.c',
  'core/nonlinear.c',
  'core/number.c',
  'core/operator.c',
  'core/options.c',
  'core/point.c',
  'core/polynomial.c',
  'core/print.c',
  'core/rewrite.c',
  'core/sort.c',
  'core/stack.c',
  'core/term.c',
  'core/text.c',
  'core/trace.c',
  'core/tuples.c',
  'core/value.c',
  'theories/arith/arithmetic.c',
  'theories/arith/atoms.c',
  'theories/arith/bounds.c',
  'theories/arith/counting.c',
  'theories/arith/cuts.c',
  'theories/arith/differences.c',
  'theories/arith/distances.c',
  'theories/arith/divisibility.c',
  'theories/arith/farkas.c',
  'theories/arith/identities.c',
  'theories/arith/lattice.c',
  'theories/arith/multiples.c',
  'theories/arith/powers.c',
  'theories/arith/products.c',
  'theories/arith/repair.c',
  'theories/arith/simplex.c',
  'theories/arith/system.c',
  'theories/arith/tableau.c',
  'theories/array/array.c',
  'theories/array/runs.c',
  'theories/bits/bits.c',
  'theories/bits/blaster.c',
  'theories/bits/circuit.c',
  'theories/bits/refinement.c',
  'theories/combination.c',
  'theories/datatype/datatype.c',
  'theories/egraph/egraph.c',
  'theories/egraph/explain.c',
  'theories/egraph/match.c',
  'theories/equality.c',
  'theories/lemmas.c',
  'theories/model_builder.c',
  'theories/poly/basis.c',
  'theories/poly/cell.c',
  'theories/poly/covering.c',
  'theories/poly/line.c',
  'theories/poly/order.c',
  'theories/poly/relaxation.c',
  'theories/sharing.c',
  'mbp/arith/arithmetic.c',
  'mbp/arith/cone.c',
  'mbp/arith/hull.c',
  'mbp/arith/integers.c',
  'mbp/arith/reals.c',
  'mbp/arith/shadow.c',
  'mbp/arith/slack.c',
  'mbp/arith/sparse.c',
  'mbp/bits/bits.c',
  'mbp/bits/inverses.c',
  'mbp/cells/cells.c',
  'mbp/cells/conditions.c',
  'mbp/cells/supremum.c',
  'mbp/discharge.c',
  'mbp/mbp.c',
  'mbp/qel/axioms.c',
  'mbp/qel/core.c',
  'mbp/qel/definitions.c',
  'mbp/qel/order.c',
  'mbp/qel/qel.c',
  'mbp/qel/saturate.c',
  'mbp/rules/array_rules.c',
  'mbp/rules/datatype_rules.c',
  'mbp/rules/instance_rules.c',
  'mbp/rules/logic_rules.c',
  'mbp/rules/projection.c',
  'mbp/rules/tables.c',
  'mbp/witnesses.c',
  'solver/api/cores.c',
  'solver/api/evidence.c',
  'solver/api/extension.c',
  'solver/api/ground_method.c',
  'solver/api/incremental.c',
  'solver/api/inquiry.c',
  'solver/api/interpolants.c',
  'solver/api/methods.c',
  'solver/api/optimize.c',
  'solver/api/questions.c',
  'solver/api/session.c',
  'solver/api/soft.c',
  'solver/api/threads.c',
  'solver/api/vertex.c',
  'solver/engine/activity.c',
  'solver/engine/cadical.cc',
  'solver/engine/circuits.c',
  'solver/engine/clauses.c',
  'solver/engine/decisions.c',
  'solver/engine/delivery.c',
  'solver/engine/engine.c',
  'solver/engine/ground.c',
  'solver/engine/guest.c',
  'solver/engine/propagator.c',
  'solver/engine/relevance.c',
  'solver/engine/search.c',
  'solver/evidence/certificate.c',
  'solver/evidence/derivation.c',
  'solver/evidence/findings.c',
  'solver/evidence/invariants.c',
  'solver/evidence/links.c',
  'solver/evidence/proof.c',
  'solver/evidence/refutation.c',
  'solver/evidence/rewrites.c',
  'solver/evidence/satisfaction.c',
  'solver/evidence/strategy.c',
  'solver/game/centre.c',
  'solver/game/eliminate.c',
  'solver/game/game.c',
  'solver/game/local.c',
  'solver/game/player.c',
  'solver/game/prune.c',
  'solver/game/record.c',
  'solver/game/root.c',
  'solver/horn/abstraction.c',
  'solver/horn/arguments.c',
  'solver/horn/cells.c',
  'solver/horn/constants.c',
  'solver/horn/cubes.c',
  'solver/horn/definitions.c',
  'solver/horn/envelope.c',
  'solver/horn/equations.c',
  'solver/horn/folds.c',
  'solver/horn/frames.c',
  'solver/horn/generalize.c',
  'solver/horn/guess.c',
  'solver/horn/horn.c',
  'solver/horn/integers.c',
  'solver/horn/kinduction.c',
  'solver/horn/leap.c',
  'solver/horn/lift.c',
  'solver/horn/normalize.c',
  'solver/horn/reached.c',
  'solver/horn/reduce.c',
  'solver/horn/runs.c',
  'solver/horn/shrink.c',
  'solver/horn/spacer.c',
  'solver/horn/system.c',
  'solver/horn/transitions.c',
  'solver/horn/unroll.c',
  'solver/horn/vocabulary.c',
  'solver/induction/conjectures.c',
  'solver/induction/generalization.c',
  'solver/induction/hypothesis.c',
  'solver/induction/knowledge.c',
  'solver/induction/lemmas.c',
  'solver/induction/patterns.c',
  'solver/induction/rewriter.c',
  'solver/induction/trials.c',
  'solver/induction/waterfall.c',
  'solver/instances/conflicts.c',
  'solver/instances/entailment.c',
  'solver/instances/enumeration.c',
  'solver/instances/index.c',
  'solver/instances/induction.c',
  'solver/instances/instantiation.c',
  'solver/instances/instantiator.c',
  'solver/instances/lineage.c',
  'solver/instances/matcher.c',
  'solver/instances/offers.c',
  'solver/instances/pointwise.c',
  'solver/instances/pool.c',
  'solver/instances/programs.c',
  'solver/instances/rounds.c',
  'solver/instances/samples.c',
  'solver/instances/selection.c',
  'solver/instances/source.c',
  'solver/instances/standing.c',
  'solver/instances/triggers.c',
  'solver/library/inspection.c',
  'solver/library/library.c',
  'solver/library/questions.c',
  'solver/models/axioms.c',
  'solver/models/cases.c',
  'solver/models/check.c',
  'solver/models/definitions.c',
  'solver/models/play.c',
  'solver/models/recursion.c',
  'solver/models/templates.c',
  'solver/prep/avoidable.c',
  'solver/prep/bounded.c',
  'solver/prep/choices.c',
  'solver/prep/columns.c',
  'solver/prep/factors.c',
  'solver/prep/ground_terms.c',
  'solver/prep/integers.c',
  'solver/prep/limits.c',
  'solver/prep/locals.c',
  'solver/prep/lower.c',
  'solver/prep/macros.c',
  'solver/prep/pigeons.c',
  'solver/prep/prepare.c',
  'solver/prep/quotients.c',
  'solver/prep/ranges.c',
  'solver/prep/reads.c',
  'solver/prep/records.c',
  'solver/prep/simplify.c',
  'solver/prep/specialize.c',
  'solver/prep/symmetry.c',
  'solver/prep/term_sets.c',
  'solver/schedule/schedule.c',
  'solver/schedule/transform.c',
  'solver/smtlib/applications.c',
  'solver/smtlib/bit_operators.c',
  'solver/smtlib/datatypes.c',
  'solver/smtlib/declarations.c',
  'solver/smtlib/expansions.c',
  'solver/smtlib/expression.c',
  'solver/smtlib/floats.c',
  'solver/smtlib/foreign.c',
  'solver/smtlib/horn.c',
  'solver/smtlib/inquiries.c',
  'solver/smtlib/lambdas.c',
  'solver/smtlib/layout.c',
  'solver/smtlib/models.c',
  'solver/smtlib/names.c',
  'solver/smtlib/objectives.c',
  'solver/smtlib/operators.c',
  'solver/smtlib/output.c',
  'solver/smtlib/queries.c',
  'solver/smtlib/reader.c',
  'solver/smtlib/relations.c',
  'solver/smtlib/roots.c',
  'solver/smtlib/script.c',
  'solver/smtlib/settings.c',
  'solver/smtlib/source.c',
  'solver/smtlib/strings.c',
  'solver/smtlib/sums.c',
  'solver/smtlib/terms.c',
  'solver/smtlib/z3_operators.c',
)

engine = static_library('engine', sources,
  dependencies: dependencies, gnu_symbol_visibility: 'hidden', pic: true)
engine_dep = declare_dependency(
  link_with: engine, include_directories: '.', dependencies: dependencies)

only_sente_symbols = '-Wl,--version-script=' + meson.current_source_dir() / 'solver/api/sente.symbols'

# Where the installed program finds a private CaDiCaL, from its own folder.
program_paths = ['$ORIGIN/..' / get_option('libdir') / 'sente']
if get_option('python')
  python = import('python').find_installation(pure: false)
  program_paths = []
  foreach folder : ['lib/@0@/site-packages', 'lib64/@0@/site-packages', 'lib/@0@/dist-packages']
    program_paths += '$ORIGIN/..' / folder.format('python' + python.language_version()) / 'sente'
  endforeach
endif
program = executable('sente', 'solver/main.c', dependencies: engine_dep, install: true,
  build_rpath: cadical_build_path, install_rpath: has_private_cadical ? ':'.join(program_paths) : '')

if get_option('python')
  subdir('python')
  subdir_done()
endif

# Only sente_* is visible in either library: the shared one also hides CaDiCaL, and the static one is
# a single object whose other symbols are local.
shared = shared_library('sente',
  link_whole: engine,
  dependencies: dependencies,
  link_args: only_sente_symbols,
  version: meson.project_version(),
  soversion: '0',
  build_rpath: cadical_build_path,
  install_rpath: has_private_cadical ? '$ORIGIN/sente' : '',
  install: true)
cadical_flags = ['-lcadical']
if has_private_cadical
  install_data(cadical_copy, install_dir: get_option('libdir') / 'sente')
  cadical_flags = ['${libdir}/sente/libcadical.so.3', '-Wl,-rpath,${libdir}/sente']
endif
joined = custom_target('joined', input: engine, output: 'joined.o',
  command: [compiler.cmd_array(), '-r', '-nostdlib', '-Wl,--force-group-allocation', '-Wl,--whole-archive', '@INPUT@', '-o', '@OUTPUT@'])
sealed = custom_target('sealed', input: joined, output: 'sente.o',
  command: [find_program('objcopy'), '--wildcard', '--keep-global-symbol=sente_*', '@INPUT@', '@OUTPUT@'])
static_library('sente', sealed, install: true)

# Under this name it speaks z3's dialect. The folder is its own, so that the link hides no real z3.
install_symlink('z3', install_dir: get_option('libexecdir') / 'sente',
  pointing_to: get_option('prefix') / get_option('bindir') / 'sente')

install_headers('solver/api/sente.h')
install_man('docs/sente.1')
import('pkgconfig').generate(
  name: 'sente',
  description: 'Solver for quantified SMT formulas over arithmetic, bit-vectors, datatypes and arrays',
  libraries: ['-L${libdir}', '-lsente'],
  libraries_private: cadical_flags + ['-lflint', '-lgmp', '-lstdc++', '-lm', '-ldl'])

# For use as a subproject.
sente_dep = declare_dependency(link_with: shared, include_directories: 'solver/api')
meson.override_dependency('sente', sente_dep)
meson.override_find_program('sente', program)

if not meson.is_subproject()
  subdir('tests')
  executable('disequalities', 'bench/measure/disequalities.c',
    dependencies: engine_dep, build_rpath: cadical_build_path, build_by_default: false)
endif

why3_folder = get_option('datadir') / 'sente' / 'why3'
why3 = find_program('why3', required: false)
configure_file(input: 'clients/why3/sente.drv.in', output: 'sente.drv', install_dir: why3_folder,
  configuration: {
    'WHY3': why3.found() ? run_command(why3, '--print-datadir', check: false).stdout().strip() : '/usr/share/why3',
  })
install_data('clients/why3/sente-ce.drv', install_dir: why3_folder)
configure_file(input: 'clients/why3/sente.conf.in', output: 'sente.conf', install_dir: why3_folder,
  configuration: {
    'VERSION': meson.project_version(),
    'PROGRAM': get_option('prefix') / get_option('bindir') / 'sente',
    'FOLDER': get_option('prefix') / why3_folder,
  })
