#include "xml/mender.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "xsift/error.hpp"

namespace xsift::xml {

Mender::Mender(const TokenizerOptions& options)
    : drops_padding_(options.salvage), tokenizer_(*this, with_patches(options)) {}

TokenizerOptions Mender::with_patches(TokenizerOptions options) {
  options.patch = [this](std::uint64_t from, std::uint64_t to, std::string_view markup) {
    add_patch(from, to, markup);
  };
  return options;
}

void Mender::start_input(Cursor& cursor) {
  cursor_ = &cursor;
  cursor.record();
}

void Mender::feed(std::string_view bytes, std::string& out) {
  held_ += bytes;
  try {
    tokenizer_.feed(bytes);
  } catch (const Error&) {
    write_settled(out);
    throw;
  }
  write_settled(out);
}

void Mender::finish(std::string& out) {
  try {
    tokenizer_.finish();
  } catch (const Error&) {
    write_settled(out);
    throw;
  }
  write_to(drops_padding_ ? text_end_ : start_ + held_.size(), out);
}

void Mender::add_patch(std::uint64_t from, std::uint64_t to, std::string_view markup) {
  const Encoding& encoding = SourceMap(*cursor_).encoding();
  if (!encoder_ || encoder_->encoding() != encoding) encoder_.emplace(encoding);
  Patch patch{from, to, {}};
  // Only at a delimiter is an encoding with shift sequences sure to be in its first state.
  const bool may_be_shifted = encoding.charset && encoding.charset->is_stateful() && markup == "\xEF\xBF\xBD";
  if (may_be_shifted || encoder_->append_markup(patch.bytes, markup)) {
    throw InputError("a repair cannot be written in " + encoding.name() + "; convert the input to UTF-8",
                     {.offset = from});
  }
  std::string carriage_return;
  encoder_->append_exactly(carriage_return, "\r");
  if (std::string_view(held_).substr(from - start_, to - from).ends_with(carriage_return))
    encoder_->append_exactly(patch.line_feed, "\n");
  patches_.push_back(std::move(patch));
}

void Mender::write_settled(std::string& out) {
  if (cursor_ != nullptr) write_to(SourceMap(*cursor_).settled(), out);
}

void Mender::write_to(std::uint64_t end, std::string& out) {
  // At one place an insertion comes first, and then the longest range, which makes those within it needless.
  std::ranges::stable_sort(patches_, {}, [](const Patch& patch) {
    return std::tuple(patch.from, patch.to != patch.from, ~patch.to);
  });
  std::uint64_t done = start_;
  const auto pass_line_feed = [&] {
    const std::string_view rest = std::string_view(held_).substr(done - start_);
    if (rest.size() < line_feed_.size()) return;
    if (rest.starts_with(line_feed_)) done += line_feed_.size();
    line_feed_.clear();
  };
  pass_line_feed();
  for (const Patch& patch : patches_) {
    if (patch.from < done || patch.to > end) continue;
    out.append(held_, done - start_, patch.from - done).append(patch.bytes);
    done = patch.to;
    line_feed_ = patch.line_feed;
    pass_line_feed();
  }
  patches_.clear();
  if (end > done) out.append(held_, done - start_, end - done);
  done = std::max(done, end);
  held_.erase(0, done - start_);
  start_ = done;
}

}  // namespace xsift::xml
