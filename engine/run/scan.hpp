// Reads the one document of an input: the input itself, decompressed, or the chosen member of an archive.
// Like extension.hpp, it is for the layers above the engine.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "xml/events/handler.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

class OnlyDocument {
 public:
  // The query only carries the options, and must outlast this. It reads enough to find the document. Throws
  // InputError or LimitError.
  OnlyDocument(const Query& query, Input input);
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
