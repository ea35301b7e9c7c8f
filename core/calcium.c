#include "core/calcium.h"

#ifdef SENTE_CALCIUM_LIBRARY

#include <dlfcn.h>

/* It is never closed, since FLINT calls its clean-up when a thread ends. */
bool calcium_load(Calcium *calcium) {
  void *library = dlopen(SENTE_CALCIUM_LIBRARY, RTLD_LAZY);
  bool is_whole = library;
#define LOOK_UP(name) is_whole = is_whole && (calcium->name = dlsym(library, #name));
  CALCIUM_FUNCTIONS(LOOK_UP)
  return is_whole;
}

#else

bool calcium_load(Calcium *calcium) {
#define ADDRESS(name) name,
  *calcium = (Calcium){CALCIUM_FUNCTIONS(ADDRESS)};
  return true;
}

#endif
