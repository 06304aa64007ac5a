// Tables: row by row as dicts, or a partition at a time as columns.
#pragma once

#include <pybind11/pybind11.h>

namespace xsift::python {

void bind_rows(pybind11::module_& module);

}  // namespace xsift::python
