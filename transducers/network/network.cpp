// Each node is one stream message. The active steps that match it are found first, so that what they activate
// takes effect only from the next message on. Their activations then run through the network.
#include "transducers/network/network.hpp"

#include <algorithm>
#include <optional>

#include "runtime/context/xml_lang.hpp"
#include "transducers/core/step.hpp"
#include "transducers/fused/fused_steps.hpp"
#include "transducers/network/wiring.hpp"

namespace xsift::transducers {
namespace {

constexpr std::string_view kXmlNamespace = "http://www.w3.org/XML/1998/namespace";

class Network final : public xml::Handler {
 public:
  Network(const compiler::Plan& plan, runtime::Results& results, Observer* observer)
      : results_(results),
        shared_(results),
        transducers_(wire(plan, shared_, observer)),
        message_(shared_.message) {
    if (observer == nullptr && !plan.fusion.steps.empty()) fused_.emplace(plan, shared_, transducers_);
    shared_.router.resize(shared_.labels.size());
    if (observer == nullptr) return;
    observer->network_built(shared_, transducers_);
    results.observe(*observer);
  }

  xml::Label classify(const xml::Name& name) override {
    results_.saw(name);
    return shared_.labels.classify(name.local());
  }

  void start_input(xml::Cursor& cursor) override {
    results_.start_input(cursor);
    message_.cursor = &cursor;
    if (shared_.tracks_language) cursor.want_descendants(xml::kAnyElement);
    if (fused_) fused_->start_input();
    ++shared_.serial;
    if (transducers_.size() > 1) transducers_[0]->activate({});
    shared_.fire_all();
    shared_.end_message();
    shared_.end_tag();
    end_token();
  }

  void end_input() override {
    end_node(0, true);
    results_.end_input();
  }

  [[gnu::flatten]] void start_element(const xml::Name& name, std::uint32_t depth) override {
    set_message(compiler::kElement, depth, &name);
    if (shared_.tracks_language) enter_language();
    const bool has_effects = fused_ && fused_->start_element(name.label);
    if (has_effects || !shared_.router.is_idle()) route_tag();
    results_.release();
  }

  void end_element(std::uint32_t depth) override {
    if (shared_.tracks_language) message_.language = languages_.leave(depth);
    results_.end_node(depth, true);
    shared_.end_node(depth, [&] {
      if (fused_) fused_->end_element(depth);
    });
    end_token();
  }

  void start_text(std::uint32_t depth) override {
    text_depth_ = depth;
    set_message(compiler::kText, depth, nullptr);
    if (route()) end_token();
  }

  void text(std::string_view piece) override {
    results_.text(piece);
    shared_.text(piece);
    end_token();
  }

  void end_text() override { end_node(text_depth_, false); }

  void comment(std::string_view content, std::uint32_t depth) override {
    send_leaf(compiler::kComment, depth, nullptr, content);
    results_.release();
  }

  void instruction(std::string_view target, std::string_view content, std::uint32_t depth) override {
    const xml::Name name{target, 0, shared_.labels.classify(target).id};
    send_leaf(compiler::kInstruction, depth, &name, content);
    results_.release();
  }

  void markup(std::string_view bytes) override { results_.markup(bytes); }

  bool describe_rest(std::string& out) const override {
    return shared_.describe_rest(out) && (!fused_ || fused_->describe_rest(out));
  }

  void begin_chunk() override {
    for (const auto& transducer : transducers_) transducer->begin_chunk();
  }

  [[nodiscard]] bool may_take_over() const override {
    return std::ranges::all_of(transducers_, &Transducer::may_take_over);
  }

  void take_over(xml::Handler& earlier) override {
    const auto& before = dynamic_cast<Network&>(earlier).transducers_;
    for (std::size_t id = 0; id < transducers_.size(); ++id) transducers_[id]->take_over(*before[id]);
  }

 private:
  void set_message(compiler::Kinds kind, std::uint32_t depth, const xml::Name* name) {
    message_.kind = kind;
    message_.depth = depth;
    message_.name = name;
  }

  void find_matches(std::uint32_t label) {
    for (StepTransducer* step : shared_.router.active(label)) {
      if (const Activation* activation = step->match(message_)) matches_.emplace_back(step, *activation);
    }
  }

  // Returns whether any step matched.
  bool route(bool leaves_fused = false) {
    matches_.clear();
    if (message_.name != nullptr && message_.name->label != runtime::kAnyName)
      find_matches(message_.name->label);
    find_matches(runtime::kAnyName);
    if (matches_.empty() && !leaves_fused) return false;
    ++shared_.serial;
    if (leaves_fused) fused_->send_elements();
    for (const auto& [step, activation] : matches_) step->matched(activation);
    shared_.fire_all();
    return true;
  }

  // These two are out of line, since most tags concern only the fused steps.
  [[gnu::noinline]] void enter_language() {
    message_.language = languages_.enter(*message_.cursor, message_.depth);
  }

  [[gnu::noinline]] void route_tag() {
    const xml::Name& name = *message_.name;
    const std::uint32_t depth = message_.depth;
    const bool leaves = fused_ && fused_->has_elements();
    if (leaves || !shared_.router.is_idle()) route(leaves);
    if (fused_ && fused_->has_attributes()) {
      fused_->send_attributes();
      set_message(compiler::kElement, depth, &name);
    }
    if (shared_.router.wants_namespaces() || shared_.router.wants_attributes()) {
      shared_.end_message();
      if (shared_.router.wants_namespaces()) send_namespace_nodes(depth + 1);
      if (shared_.router.wants_attributes()) send_attributes(depth + 1);
      set_message(compiler::kElement, depth, &name);
    }
    shared_.end_tag();
    shared_.end_message();
  }

  void send_leaf(compiler::Kinds kind, std::uint32_t depth, const xml::Name* name, std::string_view value) {
    set_message(kind, depth, name);
    message_.value = value;
    if (!route()) return;
    shared_.end_node(depth);
    shared_.end_message();
  }

  void send_attributes(std::uint32_t depth) {
    const Router& router = shared_.router;
    for (const xml::Attribute& attribute : message_.cursor->attribute_names()) {
      if (router.active(attribute.name->label).empty() && router.active(runtime::kAnyName).empty()) continue;
      message_.attribute = &attribute;
      send_leaf(compiler::kAttribute, depth, attribute.name, message_.cursor->value_of(attribute));
    }
  }

  void send_namespace_nodes(std::uint32_t depth) {
    std::vector<xml::Binding> bindings = message_.cursor->bindings();
    bindings.insert(bindings.begin(), {"xml", kXmlNamespace});
    for (const xml::Binding& binding : bindings) {
      const xml::Name name{binding.prefix, 0, shared_.labels.classify(binding.prefix).id};
      send_leaf(compiler::kNamespace, depth, &name, binding.uri);
    }
  }

  void end_node(std::uint32_t depth, bool is_container) {
    results_.end_node(depth, is_container);
    shared_.end_node(depth);
    end_token();
  }

  void end_token() {
    shared_.end_message();
    results_.release();
  }

  runtime::Results& results_;
  SharedState shared_;
  std::vector<std::unique_ptr<Transducer>> transducers_;
  std::optional<FusedSteps> fused_;
  runtime::Message& message_;
  runtime::XmlLang languages_;
  std::vector<std::pair<StepTransducer*, Activation>> matches_;
  std::uint32_t text_depth_ = 0;
};

}  // namespace

std::unique_ptr<xml::Handler> make_network(const compiler::Plan& plan, runtime::Results& results,
                                           Observer* observer) {
  return std::make_unique<Network>(plan, results, observer);
}

}  // namespace xsift::transducers
