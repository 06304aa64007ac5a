#include "xsift/input.hpp"

#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/extension.hpp"
#include "input/source/source.hpp"

namespace xsift {

Input::Input(std::unique_ptr<detail::InputState> state, std::string name)
    : state_(std::move(state)), name_(std::move(name)) {}
Input::Input(Input&& other) noexcept = default;
Input& Input::operator=(Input&& other) noexcept = default;
Input::~Input() = default;

Input Input::from_memory(std::string_view bytes, std::string name) {
  return detail::Access::input(input::memory_source(bytes), std::move(name));
}

Input Input::from_stream(std::istream& stream, std::string name) {
  return detail::Access::input(input::stream_source(stream), std::move(name));
}

Input Input::from_descriptor(int descriptor, std::string name) {
  return detail::Access::input(input::descriptor_source(descriptor), std::move(name));
}

Input Input::from_reader(Reader reader, std::string name) {
  return detail::Access::input(input::function_source(std::move(reader)), std::move(name));
}

void Input::watch(std::function<void(const Progress&)> before_read) {
  *this = engine::watched(std::move(*this), [tell = std::move(before_read)](
                                                const Progress& now, bool /*may_block*/) { tell(now); });
}

Input open(const std::filesystem::path& path) {
  return detail::Access::input(input::file_source(path), path.string());
}

}  // namespace xsift
