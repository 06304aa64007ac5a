// The backend hears of a start tag before it is recorded, since that is when a candidate's range opens, and
// of an end tag after. The end tags inside a candidate are not asked for: the next token's depth implies
// them.
#include "runtime/results/token_recorder.hpp"

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "runtime/context/tokens.hpp"

namespace xsift::runtime {
namespace {

class TokenRecorder final : public xml::Handler {
 public:
  TokenRecorder(std::unique_ptr<xml::Handler> backend, Results& results)
      : backend_(std::move(backend)), results_(results), store_(results.token_store()), writer_(store_) {}

  void start_input(xml::Cursor& cursor) override {
    cursor_ = &cursor;
    backend_->start_input(cursor);
    if (!store_.has_open()) return;
    writer_.start_root();
    open_nodes_ = 1;
  }

  void end_input() override {
    end_nodes_from(0);
    backend_->end_input();
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    end_nodes_from(depth);
    if (cursor_->is_element_wanted()) backend_->start_element(name, depth);
    if (!store_.has_open()) return;
    writer_.start_element(name, depth, *cursor_);
    open_nodes_ = depth + 1;
    results_.tokens_added();
  }

  void end_element(std::uint32_t depth) override {
    end_nodes_from(depth);
    backend_->end_element(depth);
  }

  void text(std::string_view piece) override {
    if (store_.has_open()) {
      end_nodes_from(cursor_->depth() + 1);
      writer_.text(piece);
      results_.tokens_added();
    }
    if (cursor_->is_text_wanted()) backend_->text(piece);
  }

  xml::Label classify(const xml::Name& name) override {
    xml::Label label = backend_->classify(name);
    label.interest |= xml::kOverheard;
    return label;
  }

  void start_text(std::uint32_t depth) override { backend_->start_text(depth); }
  void end_text() override { backend_->end_text(); }
  void comment(std::string_view content, std::uint32_t depth) override { backend_->comment(content, depth); }
  void instruction(std::string_view target, std::string_view content, std::uint32_t depth) override {
    backend_->instruction(target, content, depth);
  }
  void markup(std::string_view bytes) override { backend_->markup(bytes); }
  bool describe_rest(std::string& out) const override { return backend_->describe_rest(out); }
  void begin_chunk() override { backend_->begin_chunk(); }
  [[nodiscard]] bool may_take_over() const override { return backend_->may_take_over(); }
  void take_over(xml::Handler& earlier) override {
    backend_->take_over(*dynamic_cast<TokenRecorder&>(earlier).backend_);
  }

 private:
  void end_nodes_from(std::uint32_t depth) {
    if (!store_.has_open()) return;
    for (; open_nodes_ > depth; --open_nodes_) writer_.end();
  }

  std::unique_ptr<xml::Handler> backend_;
  Results& results_;
  ByteStore& store_;
  TokenWriter<ByteStore> writer_;
  xml::Cursor* cursor_ = nullptr;
  std::uint32_t open_nodes_ = 0;  // after the latest recorded token, the root node among them
};

}  // namespace

std::unique_ptr<xml::Handler> record_tokens(std::unique_ptr<xml::Handler> backend, Results& results) {
  return std::make_unique<TokenRecorder>(std::move(backend), results);
}

}  // namespace xsift::runtime
