// Signals that are taken when the program is ready for them, and interrupt nothing.
#pragma once

#include <functional>
#include <initializer_list>
#include <string>

#include "xsift/input.hpp"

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
  // As open_file(). `attend` is called before each read, and when a signal comes during the wait for input,
  // and must take it. Only a zip or 7z file, which is not read from start to end, goes without.
  [[nodiscard]] Input open_attended(const std::string& path, std::function<void()> attend) const;

 private:
  int descriptor_;
};

}  // namespace xsift::cli
