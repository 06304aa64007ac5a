// What the engine offers the layers above it, beyond the public headers.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "xml/handler.hpp"
#include "xsift/printer.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

// The same input. `before_read` is called ahead of each read of its own bytes, and told if that may wait.
Input watched(Input input, std::function<void(const Progress&, bool may_block)> before_read);

// Reads inputs as a query with these options would, but hands the stream messages to a handler.
class Scanner {
 public:
  // Throws Error if the options cannot be used.
  explicit Scanner(const Options& options);

  // Each member of an archive gets a new handler. Throws InputError or LimitError.
  void scan(Input input, const std::function<std::unique_ptr<xml::Handler>()>& make_handler) const;

 private:
  Query query_;
};

}  // namespace xsift::engine
