// xsift._core. It is private: the package in xsift/ checks the arguments, and keeps each run to one thread.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "python/bindings/errors.hpp"
#include "python/bindings/matches.hpp"
#include "python/bindings/rows.hpp"
#include "python/bindings/source.hpp"
#include "xsift/xsift.hpp"

namespace xsift::python {
namespace {

namespace py = pybind11;

void bind_options(py::module_& module) {
  py::enum_<Syntax>(module, "Syntax")
      .value("guess", Syntax::guess)
      .value("xpath", Syntax::xpath)
      .value("rpeq", Syntax::rpeq);
  py::enum_<Backend>(module, "Backend")
      .value("network", Backend::network)
      .value("hlqt", Backend::hlqt)
      .value("twig", Backend::twig);
  py::enum_<Format>(module, "Format")
      .value("xml", Format::xml)
      .value("text", Format::text)
      .value("json", Format::json)
      .value("json_text", Format::json_text);

  py::class_<Options>(module, "Options")
      .def(py::init([] { return Options{.notice = NoticeHandler{warn}}; }))
      .def_readwrite("syntax", &Options::syntax)
      .def_readwrite("strict", &Options::strict)
      .def_readwrite("recover", &Options::recover)
      .def_readwrite("salvage", &Options::salvage)
      .def_readwrite("encoding", &Options::encoding)
      .def_property("dtd", nullptr, [](Options& options, const std::string& path) { options.dtd = path; })
      .def_readwrite("member", &Options::member)
      .def_readwrite("namespaces", &Options::namespaces)
      .def_readwrite("variables", &Options::variables)
      .def_readwrite("max_buffer", &Options::max_buffer)
      .def_readwrite("max_depth", &Options::max_depth)
      .def_readwrite("backend", &Options::backend)
      .def_readwrite("threads", &Options::threads);

  py::class_<PrintOptions>(module, "PrintOptions")
      .def(py::init<>())
      .def_readwrite("format", &PrintOptions::format)
      .def_readwrite("terminator", &PrintOptions::terminator)
      .def_readwrite("wrap", &PrintOptions::wrap)
      .def_readwrite("max_count", &PrintOptions::max_count)
      .def_readwrite("arrays", &PrintOptions::arrays);
}

}  // namespace
}  // namespace xsift::python

PYBIND11_MODULE(_core, module) {  // NOLINT: the names are the macro's
  using namespace xsift::python;
  module.attr("version") = xsift::version();
  translate_errors();
  bind_options(module);
  pybind11::class_<Source>(module, "Source").def(pybind11::init<pybind11::object, std::string>());
  bind_matches(module);
  bind_rows(module);
}
