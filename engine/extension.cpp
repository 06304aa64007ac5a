#include "engine/extension.hpp"

#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/run/input_members.hpp"

namespace xsift::engine {

Input watched(Input input, std::function<void(const Progress&, bool may_block)> before_read) {
  auto watch = [tell = std::move(before_read)](const input::Source& source, std::uint64_t bytes) {
    tell({.bytes = bytes, .size = source.size()}, source.may_block());
  };
  return input_from(watch_source(detail::Access::take_source(input), std::move(watch)), input.name());
}

Input input_from(std::unique_ptr<input::Source> source, std::string name) {
  return detail::Access::input(std::move(source), std::move(name));
}

std::unique_ptr<input::Source> unpacked(Input input, const Options& options) {
  return input::unpack(detail::Access::take_source(input), options.max_buffer, options.threads);
}

const Options& options_of(const Query& query) { return detail::Access::compiled(query).options; }

}  // namespace xsift::engine
