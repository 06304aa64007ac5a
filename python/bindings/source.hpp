// What xsift/_source.py makes of a path, bytes or a file.
#pragma once

#include <pybind11/pybind11.h>

#include <string>

#include "xsift/input.hpp"

namespace xsift::python {

// Python keeps it alive for as long as a run reads it.
class Source {
 public:
  // `content` is None for the regular file at `name`, a flat memoryview, or a function like read1().
  Source(pybind11::object content, std::string name) : content_(std::move(content)), name_(std::move(name)) {}

  // Reading it releases the GIL and heeds Ctrl-C.
  [[nodiscard]] Input input() const;

 private:
  [[nodiscard]] Input bare_input() const;

  pybind11::object content_;
  std::string name_;
};

}  // namespace xsift::python
