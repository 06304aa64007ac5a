#include "engine/run.hpp"

#include <utility>

#include "engine/access.hpp"

namespace xsift::engine {
namespace {

const compiler::Plan& plan_of(const Query& query) { return detail::Access::compiled(query).plan; }

runtime::RunSettings run_settings(const Query& query, runtime::RunSettings settings) {
  const Options& options = detail::Access::compiled(query).options;
  settings.max_buffer = options.max_buffer;
  return settings;
}

xml::TokenizerOptions tokenizer_options(const Query& query, Notice notice) {
  const Options& options = detail::Access::compiled(query).options;
  return {.max_depth = options.max_depth,
          .max_buffer = options.max_buffer,
          .strict = options.strict,
          .recover = options.recover,
          .encoding = options.encoding,
          .dtd = detail::Access::compiled(query).dtd,
          .notice = std::move(notice)};
}

}  // namespace

Run::Run(Query query, const runtime::RunSettings& settings)
    : query_(std::move(query)),
      results_(plan_of(query_), run_settings(query_, settings)),
      handler_(detail::Access::compiled(query_).backend->start(results_)),
      tokenizer_(*handler_, tokenizer_options(query_, settings.notice)) {}

void Run::step(xml::Source& source) {
  const std::size_t size = source.read(tokenizer_.space());
  bytes_ += size;
  if (size == 0) {
    finish();
  } else {
    tokenizer_.commit(size);
  }
}

void Run::feed(std::string_view bytes) {
  bytes_ += bytes.size();
  tokenizer_.feed(bytes);
}

void Run::finish() {
  finished_ = true;
  tokenizer_.finish();
}

}  // namespace xsift::engine
