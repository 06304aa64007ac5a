// What the engine offers the layers above it, beyond the public headers.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "input/source/source.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

// The same input. `before_read` is called ahead of each read of its own bytes, and told if that may wait.
Input watched(Input input, std::function<void(const Progress&, bool may_block)> before_read);

Input input_from(std::unique_ptr<input::Source> source, std::string name);
// Its bytes, with any compression undone.
std::unique_ptr<input::Source> unpacked(Input input, const Options& options);

const Options& options_of(const Query& query);

}  // namespace xsift::engine
