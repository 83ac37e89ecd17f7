// Linked into the window's programs in sanitized builds, so that the leak check reports only our own leaks.

/// Mesa's driver stays loaded, or all that its globals point to would count as lost.
extern "C" int dlclose(void* /*handle*/) {
  return 0;
}

/// Qt never closes its connection to D-Bus.
extern "C" const char* __lsan_default_suppressions() {
  return "leak:libdbus-1.so";
}

extern "C" const char* __lsan_default_options() {
  return "print_suppressions=0";
}
