#include "python/bindings/source.hpp"

#include "python/bindings/gil.hpp"

namespace xsift::python {

namespace py = pybind11;

Input Source::bare_input() const {
  if (content_.is_none()) return open(name_);
  if (PyMemoryView_Check(content_.ptr()) != 0) {
    const Py_buffer& view = *PyMemoryView_GET_BUFFER(content_.ptr());
    return Input::from_memory({static_cast<const char*>(view.buf), static_cast<std::size_t>(view.len)},
                              name_);
  }
  const auto reader = [read = py::handle(content_)](std::span<char> space) {
    hold_gil();
    std::size_t size = 0;
    {
      const py::bytes piece = read(space.size());
      size = std::string_view(piece).size();  // the engine refuses one that is too long
      std::string_view(piece).copy(space.data(), space.size());
    }
    release_gil();
    return size;
  };
  return Input::from_reader(reader, name_);
}

Input Source::input() const {
  Input input = bare_input();
  input.watch([](const Progress& /*progress*/) { before_block(); });
  return input;
}

}  // namespace xsift::python
