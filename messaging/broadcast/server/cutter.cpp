#include "messaging/broadcast/server/cutter.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "xml/lexical/prolog.hpp"

namespace xsift::fragments {

// The reader hears only of the children of those elements that have a cut below them.
class Cutter::Reader final : public xml::ContentHandler {
 public:
  explicit Reader(Cutter& cutter) : cutter_(cutter) {}

  void start_input(xml::Cursor& started) override {
    ContentHandler::start_input(started);
    started.want_children(0, xml::kAnyElement);
    started.record();
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    if (depth == 1) pass_on_version();
    sids_.resize(depth);
    const Sid sid = sids_.emplace_back(cutter_.layout_.child(sids_[depth - 1], name.qualified));
    // Only the ID declarations are sent, since all else that the DTD does is already in the text.
    const std::string ids = depth == 1 ? cursor().id_declarations() : "";
    cursor().record();
    cutter_.start_element(sid, depth,
                          ids.empty() ? ids : "<!DOCTYPE " + std::string(name.qualified) + " [" + ids + "]>");
    if (cutter_.layout_.has_cut_below(sid)) cursor().want_children(depth, xml::kAnyElement);
    cursor().want_end(depth);
  }

  void end_element(std::uint32_t depth) override {
    cutter_.end_pause();
    if (cutter_.open_.back().depth != depth) return;
    cursor().flush();
    cutter_.end_filler_element();
  }

  void end_input() override {
    cutter_.end_pause();
    cursor().flush();
  }

  void text(std::string_view /*piece*/) override {}
  void markup(std::string_view bytes) override {
    pass_on_version();
    cutter_.markup(bytes);
  }

 private:
  // The declaration goes into the root node's filler, which every client reads, and holds for all that
  // follows.
  void pass_on_version() {
    if (!cursor().allows_controls() || std::exchange(has_declared_, true)) return;
    cutter_.end_pause();
    cutter_.write(xml::kVersion11Declaration);
  }

  Cutter& cutter_;
  std::vector<Sid> sids_{0};
  bool has_declared_ = false;
};

std::unique_ptr<xml::Handler> Cutter::handler() { return std::make_unique<Reader>(*this); }

void Cutter::start_element(Sid sid, std::uint32_t depth, std::string_view prolog) {
  if (is_paused_ && open_.back().part.sid == sid) {
    is_paused_ = false;
    write(std::exchange(between_, {}));
  } else {
    end_pause();
    if (layout_.is_cut(sid)) {
      constexpr std::size_t kLongestHole = 36;
      flush_if_gathered();
      if (open_.back().part.body.size() + kLongestHole > layout_.part_size()) end_part(open_.back(), false);
      append_hole(open_.back().part.body, {sid, ++last_id_});
      waiting_bytes_ += kLongestHole;
      unchanged_ = std::min(unchanged_, open_.size() - 1);
      open_.push_back({.part = {.sid = sid, .id = last_id_}, .depth = depth});
    }
  }
  markup(prolog);
}

void Cutter::end_filler_element() {
  // Neighbours join only up to half a part, so that most fillers have one part.
  is_paused_ = layout_.joins_neighbours() && open_.back().bytes < layout_.part_size() / 2;
  if (!is_paused_) close_filler();
}

void Cutter::markup(std::string_view bytes) {
  if (is_paused_ && between_.size() + bytes.size() <= layout_.part_size()) {
    between_ += bytes;
    return;
  }
  end_pause();
  write(bytes);
}

void Cutter::end_pause() {
  if (!std::exchange(is_paused_, false)) return;
  close_filler();
  write(std::exchange(between_, {}));
}

void Cutter::close_filler() {
  end_part(open_.back(), true);
  open_.pop_back();
}

void Cutter::write(std::string_view text) {
  Filler& filler = open_.back();
  filler.bytes += text.size();
  while (!text.empty()) {
    const std::string_view rest = append_text(filler.part.body, text, layout_.part_size());
    waiting_bytes_ += text.size() - rest.size();
    unchanged_ = std::min(unchanged_, open_.size() - 1);
    text = rest;
    if (text.empty()) break;
    end_part(filler, false);
    flush_if_gathered();
  }
}

void Cutter::end_part(Filler& filler, bool is_last) {
  Part& part = filler.part;
  waiting_.push_back({part.sid, part.id, part.number++, is_last, std::exchange(part.body, {})});
}

// It ends parts, so it is called only at places that the markup fixes: a hole, or the end of a full part.
void Cutter::flush_if_gathered() {
  if (waiting_bytes_ >= 4 * layout_.part_size()) send_waiting();
}

void Cutter::finish() {
  close_filler();
  send_waiting();
}

void Cutter::flush() {
  end_pause();
  send_waiting();
}

void Cutter::send_waiting() {
  for (; unchanged_ < open_.size(); ++unchanged_) {
    if (!open_[unchanged_].part.body.empty()) end_part(open_[unchanged_], false);
  }
  std::ranges::sort(waiting_, {}, [](const Part& part) { return std::tie(part.id, part.number); });
  waiting_bytes_ = 0;
  sink_(std::exchange(waiting_, {}));
}

}  // namespace xsift::fragments
