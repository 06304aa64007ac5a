#include "engine/run/scan.hpp"

#include <exception>
#include <utility>

#include "engine/run/input_members.hpp"
#include "engine/run/notices.hpp"
#include "engine/run/run.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {

struct OnlyDocument::State {
  State(const Query& given, Input input)
      : query(given), notices(given), parts(given, std::move(input), notices) {}

  const Query& query;
  Notices notices;
  Parts parts;
};

OnlyDocument::OnlyDocument(const Query& query, Input input)
    : state_(std::make_unique<State>(query, std::move(input))) {
  // If it finds none, then either it throws or a member has failed.
  state_->parts.next();
  state_->parts.finish();
}

OnlyDocument::~OnlyDocument() = default;

const std::string& OnlyDocument::name() const { return state_->parts.name(); }

bool OnlyDocument::read(std::unique_ptr<xml::Handler> handler,
                        const std::function<void(std::string_view)>& see) {
  Parts& parts = state_->parts;
  const std::unique_ptr<xml::Source> seen = xml::function_source([&](std::span<char> space) {
    const std::size_t size = parts.source().read(space);
    see({space.data(), size});
    return size;
  });
  try {
    Run run(state_->query, {.content = runtime::Content::none, .notice = state_->notices.about(name())},
            [&](runtime::Results& /*results*/) { return std::move(handler); });
    while (!run.done()) run.step(*seen);
  } catch (const Error&) {
    parts.fail(std::current_exception());
    parts.finish();
  }
  if (parts.next()) return false;
  parts.finish();
  return true;
}

}  // namespace xsift::engine
