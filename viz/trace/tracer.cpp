#include "viz/trace/tracer.hpp"

#include <algorithm>

#include "base/unicode.hpp"
#include "transducers/network/network.hpp"
#include "viz/trace/recorder.hpp"
#include "xml/events/escape.hpp"

namespace xsift::viz {
namespace {

// This is more than a step shows, so a text that was cut still gets its ellipsis.
constexpr std::size_t kTextKept = 128;

class Tracer final : public xml::Handler {
 public:
  Tracer(const compiler::Plan& plan, runtime::Results& results, std::function<void(TraceStep&&)> take)
      : results_(results),
        recorder_(plan),
        network_(transducers::make_network(plan, results, &recorder_)),
        take_(std::move(take)) {}

  xml::Label classify(const xml::Name& name) override { return network_->classify(name); }

  void start_input(xml::Cursor& cursor) override {
    cursor_ = &cursor;
    cursor.want_descendants(xml::kAnyElement | xml::kTextNodes | xml::kComments | xml::kInstructions);
    network_->start_input(cursor);
    emit({.message = Message::start_input});
  }

  void end_input() override {
    network_->end_input();
    emit({.message = Message::end_input});
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    open_.emplace_back(name.qualified);
    std::string tag = open_.back();
    for (const xml::Attribute& attribute : cursor_->attributes()) {
      if (tag.size() > kTextKept) break;
      xml::append_attribute(tag, attribute.name->qualified, attribute.value.substr(0, kTextKept));
    }
    cursor_->want_end(depth);
    network_->start_element(name, depth);
    emit(here(Message::start_tag, "<" + abridged(tag) + ">", depth));
  }

  void end_element(std::uint32_t depth) override {
    network_->end_element(depth);
    emit(here(Message::end_tag, "</" + abridged(open_.back()) + ">", depth));
    open_.pop_back();
  }

  void start_text(std::uint32_t depth) override {
    text_ = here(Message::text, "", depth);
    blank_ = true;
    network_->start_text(depth);
  }

  void text(std::string_view piece) override {
    text_.token += piece.substr(0, kTextKept - text_.token.size());
    blank_ = blank_ && std::ranges::all_of(piece, is_space);
    network_->text(piece);
    if (results_.stopped()) emit_text();
  }

  void end_text() override {
    network_->end_text();
    emit_text();
  }

  void comment(std::string_view content, std::uint32_t depth) override {
    network_->comment(content, depth);
    emit(here(Message::comment, "<!--" + abridged(content) + "-->", depth));
  }

  void instruction(std::string_view target, std::string_view content, std::uint32_t depth) override {
    network_->instruction(target, content, depth);
    emit(here(Message::instruction,
              "<?" + abridged(target) + (content.empty() ? "" : " ") + abridged(content) + "?>", depth));
  }

  void markup(std::string_view bytes) override { network_->markup(bytes); }

 private:
  using Message = TraceStep::Message;

  TraceStep here(Message message, std::string token, std::uint32_t depth) {
    return {.message = message, .token = std::move(token), .depth = depth, .line = cursor_->position().line};
  }

  void emit_text() {
    text_.token = abridged(text_.token);
    if (!blank_ || recorder_.has_events()) emit(std::move(text_));
  }

  void emit(TraceStep step) {
    recorder_.complete(step);
    take_(std::move(step));
  }

  const runtime::Results& results_;
  Recorder recorder_;
  std::unique_ptr<xml::Handler> network_;
  std::function<void(TraceStep&&)> take_;
  xml::Cursor* cursor_ = nullptr;
  std::vector<std::string> open_;
  TraceStep text_;
  bool blank_ = true;
};

}  // namespace

std::unique_ptr<xml::Handler> make_tracer(const compiler::Plan& plan, runtime::Results& results,
                                          std::function<void(TraceStep&&)> take) {
  return std::make_unique<Tracer>(plan, results, std::move(take));
}

}  // namespace xsift::viz
