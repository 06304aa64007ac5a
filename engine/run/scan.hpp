// Reads inputs as a query with the same options would, but hands the stream messages to a handler.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "xml/events/handler.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

class Scanner {
 public:
  // Throws Error if the options cannot be used.
  explicit Scanner(const Options& options);

  // Each member of an archive gets a new handler. Throws InputError or LimitError.
  void scan(Input input, const std::function<std::unique_ptr<xml::Handler>()>& make_handler) const;

 private:
  friend class OnlyDocument;
  Query options_;
};

// The one document of an input: the input itself, decompressed, or the chosen member of an archive.
class OnlyDocument {
 public:
  // The scanner must outlast this. It reads enough to find the document. Throws InputError or LimitError.
  OnlyDocument(const Scanner& scanner, Input input);
  ~OnlyDocument();

  // As a query's results are labelled: NAME, or NAME:MEMBER.
  [[nodiscard]] const std::string& name() const;
  // Shows the document's bytes to `see`, and its stream messages to the handler. Returns false if another
  // document follows. Throws InputError or LimitError.
  [[nodiscard]] bool read(std::unique_ptr<xml::Handler> handler,
                          const std::function<void(std::string_view)>& see);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift::engine
