#include "backends/hlqt/hlqt.hpp"

#include "backends/hlqt/dynamic_tree.hpp"

namespace xsift::hlqt {
namespace {

class TreeHandler final : public xml::Handler {
 public:
  TreeHandler(const StaticTree& tree, runtime::Results& results)
      : labels_(tree.labels()), results_(results), tree_(tree, results) {}

  xml::Label classify(const xml::Name& name) override {
    results_.saw(name);
    return labels_.classify(name.local());
  }

  void start_input(xml::Cursor& cursor) override {
    results_.start_input(cursor);
    message_.cursor = &cursor;
    start_node(compiler::kRoot, 0, nullptr);
  }

  void end_input() override {
    results_.end_node(0, true);
    tree_.end_node(0);
    tree_.end_input();
    end_token();
    results_.end_input();
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    start_node(compiler::kElement, depth, &name);
  }
  void end_element(std::uint32_t depth) override { end_node(depth, true); }

  void start_text(std::uint32_t depth) override { start_node(compiler::kText, depth, nullptr); }
  void text(std::string_view piece) override {
    results_.text(piece);
    tree_.text(piece);
    end_token();
  }
  void end_text() override { end_node(message_.depth, false); }

  void comment(std::string_view content, std::uint32_t depth) override {
    message_.value = content;
    start_node(compiler::kComment, depth, nullptr);
  }

  void instruction(std::string_view target, std::string_view content, std::uint32_t depth) override {
    const xml::Name name{target, 0, labels_.classify(target).id};
    message_.value = content;
    start_node(compiler::kInstruction, depth, &name);
    message_.name = nullptr;
  }

  void markup(std::string_view bytes) override { results_.markup(bytes); }

 private:
  void start_node(compiler::Kinds kind, std::uint32_t depth, const xml::Name* name) {
    message_.kind = kind;
    message_.depth = depth;
    message_.name = name;
    tree_.start_node(message_);
    end_token();
  }

  void end_node(std::uint32_t depth, bool is_container) {
    results_.end_node(depth, is_container);
    tree_.end_node(depth);
    end_token();
  }

  void end_token() {
    results_.formulas().end_message();
    results_.release();
  }

  const runtime::Labels& labels_;
  runtime::Results& results_;
  DynamicTree tree_;
  runtime::Message message_;
};

class TreeBackend final : public runtime::Backend {
 public:
  explicit TreeBackend(const compiler::Plan& plan) : tree_(plan) {}

  [[nodiscard]] std::unique_ptr<xml::Handler> start(runtime::Results& results) const override {
    return std::make_unique<TreeHandler>(tree_, results);
  }

 private:
  StaticTree tree_;
};

}  // namespace

std::unique_ptr<runtime::Backend> make_backend(const compiler::Plan& plan) {
  return std::make_unique<TreeBackend>(plan);
}

}  // namespace xsift::hlqt
