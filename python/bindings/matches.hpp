// Query, its matches, and the push evaluator.
#pragma once

#include <pybind11/pybind11.h>

namespace xsift::python {

void bind_matches(pybind11::module_& module);

}  // namespace xsift::python
