// The linker's --wrap puts these in the place of library functions that would bring in much that is never
extern "C" {

// Every stream owns a std::locale, and making one links every facet there is: numbers, money, dates and wide
// characters. The decoder reads only bytes, so its streams get a locale that is never set up.
void* __wrap__ZNSt3__26localeC1Ev(void* locale) { return locale; }  // std::locale::locale()
void* __wrap__ZNSt3__26localeD1Ev(void* locale) { return locale; }  // std::locale::~locale()

// Only colours need it, and its tables would not compress.
double host_pow(double base, double exponent);
double __wrap_pow(double base, double exponent) { return host_pow(base, exponent); }

// These would need printf. There is nowhere to print to, and no system whose errors could need a message.
void __wrap__ZNKSt3__212__do_message7messageEi(void* /*text*/, void* /*category*/, int /*code*/) {
  __builtin_trap();
}
void __wrap_abort_message(const char* /*format*/, ...) { __builtin_trap(); }
}
