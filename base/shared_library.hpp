// A shared library that is loaded when it is first needed, so that runs without it start sooner. It is never
// unloaded.
#pragma once

#include <dlfcn.h>

#include <string>

namespace xsift {

class SharedLibrary {
 public:
  // `fail` is given the loader's words when the file or a function is missing, and throws.
  SharedLibrary(const char* file, void (*fail)(const std::string& cause))
      : fail_(fail), handle_(checked(::dlopen(file, RTLD_LAZY | RTLD_LOCAL), file)) {}

  // Also finds the functions of the libraries that this one needs.
  template <typename Function>
  void load(Function*& function, const char* name) const {
    function = reinterpret_cast<Function*>(checked(::dlsym(handle_, name), name));
  }

 private:
  void* checked(void* address, const char* name) const {
    if (address != nullptr) return address;
    const char* const cause = ::dlerror();
    fail_(cause != nullptr ? cause : name);
    return nullptr;
  }

  void (*fail_)(const std::string&);
  void* handle_;
};

}  // namespace xsift
