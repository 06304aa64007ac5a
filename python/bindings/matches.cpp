#include "python/bindings/matches.hpp"

#include <pybind11/stl.h>

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "python/bindings/gil.hpp"
#include "python/bindings/source.hpp"
#include "xsift/evaluator.hpp"
#include "xsift/printer.hpp"

namespace xsift::python {
namespace {

namespace py = pybind11;

// The module's Match. The engine's lasts only until the next.
struct OwnedMatch {
  Kind kind;
  std::string name;
  std::string text;
  std::string xml;
  std::uint64_t offset;
  std::size_t query;
  std::string input;

  bool operator==(const OwnedMatch&) const = default;
};

OwnedMatch own(const Match& match) {
  return {match.kind(),
          std::string(match.name()),
          std::string(match.text()),
          std::string(match.xml()),
          match.offset(),
          match.query(),
          std::string(match.input())};
}

const char* kind_name(const OwnedMatch& match) {
  constexpr std::array kNames{"root",        "element",   "attribute", "text",   "comment",
                              "instruction", "namespace", "number",    "string", "boolean"};
  return kNames.at(static_cast<std::size_t>(match.kind));
}

py::object input_name(const OwnedMatch& match) {
  return py::module_::import("os").attr("fsdecode")(py::bytes(match.input));
}

py::tuple state_of(const OwnedMatch& match) {
  return py::make_tuple(static_cast<int>(match.kind), match.name, match.text, match.xml, match.offset,
                        match.query, py::bytes(match.input));
}

OwnedMatch from_state(const py::tuple& state) {
  using Text = std::string;
  auto [kind, name, text, xml, offset, query, input] =
      state.cast<std::tuple<int, Text, Text, Text, std::uint64_t, std::size_t, Text>>();
  return {static_cast<Kind>(kind), name, text, xml, offset, query, input};
}

py::str describe(const OwnedMatch& match) {
  const py::object brief = py::module_::import("reprlib").attr("repr");
  return py::str("<xsift.Match {} at {}: {}>")
      .format(kind_name(match), match.offset, brief(match.kind == Kind::element ? match.xml : match.text));
}

class Matches {
 public:
  Matches(const Query& query, const Source& source) : selection_(query.select(source.input())) {}

  OwnedMatch next() {
    const EngineCall call;
    place_ = place_ ? std::next(*place_) : selection_.begin();
    if (*place_ == Selection::end()) throw py::stop_iteration();
    return own(**place_);
  }

 private:
  Selection selection_;
  std::optional<Selection::Iterator> place_;
};

// It keeps no Python object between calls, since the collector could not see a cycle through it.
class Feeder {
 public:
  explicit Feeder(const Query& query)
      : evaluator_(query, [this](const Match& match) { return gather(match); }) {}

  void feed(const py::memoryview& bytes, const py::function& callback) {
    const Py_buffer& view = *PyMemoryView_GET_BUFFER(bytes.ptr());
    const std::string_view all(static_cast<const char*>(view.buf), static_cast<std::size_t>(view.len));
    for (std::size_t at = 0; at < all.size() && !done(); at += kSlice)
      run(callback, [&] { evaluator_.feed(all.substr(at, kSlice)); });
  }

  void finish(const py::function& callback) {
    run(callback, [&] { evaluator_.finish(); });
  }

  [[nodiscard]] bool done() const { return stopped_ || evaluator_.done(); }

 private:
  static constexpr std::size_t kSlice = std::size_t{256} << 10U;

  template <typename Work>
  void run(py::handle callback, Work work) {
    if (done()) return;
    const EngineCall call;
    callback_ = callback;
    before_block();
    try {
      work();
    } catch (...) {
      deliver();
      if (!stopped_) throw;
    }
    deliver();
  }

  Flow gather(const Match& match) {
    gathered_bytes_ += sizeof(OwnedMatch) + gathered_.emplace_back(own(match)).xml.size();
    if (gathered_bytes_ >= kSlice) {
      deliver();
      before_block();
    }
    return stopped_ ? Flow::stop : Flow::proceed;
  }

  void deliver() {
    hold_gil();
    gathered_bytes_ = 0;
    for (OwnedMatch& match : std::exchange(gathered_, {})) {
      stopped_ = callback_(std::move(match)).ptr() == Py_False;
      if (stopped_) return;
    }
  }

  Evaluator evaluator_;
  py::handle callback_;
  std::vector<OwnedMatch> gathered_;
  std::size_t gathered_bytes_ = 0;
  bool stopped_ = false;
};

// With no `write`, it only counts.
std::uint64_t print(const Query& query, const Source& source, const py::object& write, PrintOptions options) {
  options.count = write.is_none();
  options.progress = [](const Progress& /*progress*/) { before_block(); };
  const auto writer = [&](std::string_view piece) {
    hold_gil();
    if (!write.is_none()) write(py::bytes(piece));
  };
  Input input = source.input();
  return without_gil([&] {
    Printer printer(query, writer, std::move(options));
    printer.print(std::move(input));
    printer.finish();
    return printer.statistics().results;
  });
}

}  // namespace

void bind_matches(py::module_& module) {
  py::class_<OwnedMatch> match(module, "Match", "One result: a node or a computed value. It owns its data.");
  match.attr("__module__") = "xsift";
  match.def_property_readonly("kind", kind_name, "'element', 'attribute', 'text', 'number' and so on.")
      .def_readonly("name", &OwnedMatch::name, "The name of an element, attribute or instruction, else ''.")
      .def_readonly("text", &OwnedMatch::text, "The string value, as XPath's string() gives it.")
      .def_readonly("xml", &OwnedMatch::xml, "XML that stands alone; a plain value is escaped.")
      .def_readonly("offset", &OwnedMatch::offset, "The byte at which the node starts, after decompression.")
      .def_readonly("query", &OwnedMatch::query, "The place of its query in the list, from 0.")
      .def_property_readonly("input", input_name, "The name of the file, or NAME:MEMBER in an archive.")
      .def(
          "__eq__", [](const OwnedMatch& one, const OwnedMatch& other) { return one == other; },
          py::is_operator())
      .def("__hash__", [](const OwnedMatch& self) { return py::hash(state_of(self)); })
      .def("__repr__", describe)
      .def(py::pickle(&state_of, &from_state));

  py::class_<Matches>(module, "Matches")
      .def(py::init<const Query&, const Source&>(), py::keep_alive<1, 3>())
      .def("__iter__", [](py::object self) { return self; })
      .def("__next__", &Matches::next);

  py::class_<Feeder>(module, "Feeder")
      .def(py::init<const Query&>())
      .def("feed", &Feeder::feed)
      .def("finish", &Feeder::finish)
      .def("done", &Feeder::done);

  py::class_<Query>(module, "Query")
      .def(py::init([](const std::vector<std::string>& texts, const Options& options) {
        return without_gil([&] { return Query::compile(texts, options); });
      }))
      .def("print", print)
      .def("explain", &Query::explain)
      .def("dot", &Query::dot);
}

}  // namespace xsift::python
