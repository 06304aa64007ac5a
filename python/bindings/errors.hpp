// The engine's errors and notices, as the exceptions and warnings of xsift/_errors.py.
#pragma once

#include "xsift/error.hpp"

namespace xsift::python {

void translate_errors();
// For Options::notice. Throws if the program has made warnings into errors.
void warn(const Diagnostic& notice);

}  // namespace xsift::python
