#include "python/bindings/errors.hpp"

#include <pybind11/pybind11.h>

#include <exception>
#include <utility>

#include "python/bindings/gil.hpp"

namespace xsift::python {
namespace {

namespace py = pybind11;

py::object from_errors(const char* name) { return py::module_::import("xsift._errors").attr(name); }

py::object in_python_words(const Diagnostic& message) {
  py::list remedies;
  for (const auto& [option, value, begin, end] : message.remedies)
    remedies.append(py::make_tuple(option, py::bytes(value), begin, end));
  return py::module_::import("xsift._wording").attr("worded")(py::bytes(message.text), remedies);
}

template <typename... Place>
void raise_as(const char* type_name, const Error& error, Place... place) {
  const py::object type = from_errors(type_name);
  PyErr_SetObject(type.ptr(), type(in_python_words(error.cause()), place...).ptr());
}

}  // namespace

void translate_errors() {
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const QueryError& error) {
      raise_as("QueryError", error, error.position(), error.query());
    } catch (const InputError& error) {
      raise_as("InputError", error, error.line(), error.column(), error.offset());
    } catch (const LimitError& error) {
      raise_as("LimitError", error, error.line(), error.column(), error.offset());
    } catch (const PartitionError& error) {
      raise_as("PartitionError", error);
    } catch (const Error& error) {
      raise_as("Error", error);
    }
  });
}

void warn(const Diagnostic& notice) {
  hold_gil();
  from_errors("warn")(in_python_words(notice));
}

}  // namespace xsift::python
