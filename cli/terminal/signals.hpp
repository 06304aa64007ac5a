// Signals that are taken when the program is ready for them, and interrupt nothing.
#pragma once

#include <initializer_list>

namespace xsift::cli {

class Signals {
 public:
  // They stay blocked for good, also in the threads that start later.
  Signals(std::initializer_list<int> numbers);
  Signals(const Signals&) = delete;
  Signals& operator=(const Signals&) = delete;
  ~Signals();

  // Whether one has come since the last call.
  [[nodiscard]] bool take() const;
  // The descriptor is readable while a signal waits to be taken.
  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace xsift::cli
