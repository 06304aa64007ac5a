#include "runtime/tree/tree.hpp"

namespace xsift::runtime {
namespace {

// Neighbours nearly always have the same text, and then share one copy.
std::shared_ptr<const std::string> shared_text(std::string_view text,
                                               std::shared_ptr<const std::string>& latest) {
  if (text.empty()) return nullptr;
  if (!latest || *latest != text) latest = std::make_shared<const std::string>(text);
  return latest;
}

}  // namespace

bool TreeNode::passes(const compiler::NodeTest& test) const {
  using Space = compiler::NodeTest::Space;
  if ((test.kinds & kind) == 0 || (test.local && local_name() != *test.local)) return false;
  if (test.space == Space::any) return true;
  if (test.space_name.empty()) return local_start == 0 && (test.space == Space::prefix || !uri);
  if (test.space == Space::uri) return uri && *uri == test.space_name;
  return local_start == test.space_name.size() + 1 && name.starts_with(test.space_name);
}

Tree::Tree(Budget& budget, std::string_view holder, std::function<void(NodeId)> removing)
    : budget_(budget), holder_(holder), removing_(std::move(removing)) {
  spine_.push_back(nodes_.take());
  nodes_[kRoot] = {.kind = compiler::kRoot, .kept = true, .start = ++clock_};
}

void Tree::open_unnamed() {
  budget_.charge(sizeof(TreeNode), holder_);
  const NodeId node = nodes_.take();
  TreeNode& parent = nodes_[spine_.back()];
  nodes_[node] = {.parent = spine_.back(),
                  .previous = parent.last,
                  .depth = parent.depth + 1,
                  .keep_to = parent.keep_to,
                  .start = ++clock_};
  (parent.last == kNone ? parent.first : nodes_[parent.last].next) = node;
  parent.last = node;
  spine_.push_back(node);
}

NodeId Tree::open(const Message& message) {
  open_unnamed();
  TreeNode& node = nodes_[spine_.back()];
  node.kind = message.kind;
  node.kept = true;
  node.offset = message.offset();
  node.language = shared_text(message.language, latest_language_);
  if (message.name != nullptr) {
    node.name = message.name->qualified;
    node.local_start = message.name->local_start;
    node.uri = shared_text(message.namespace_uri(), latest_uri_);
    budget_.charge(node.name.size(), holder_);
  }
  return spine_.back();
}

void Tree::add_id(std::string_view id, NodeId element) {
  if (ids_.emplace(id, element).second) budget_.charge(sizeof(*ids_.begin()) + id.size(), holder_);
}

NodeId Tree::find_id(const std::string& id) const {
  const auto found = ids_.find(id);
  return found == ids_.end() ? kNone : found->second;
}

void Tree::set_value(NodeId node, std::string value) {
  budget_.remove(nodes_[node].value.size());
  nodes_[node].value = std::move(value);
  budget_.charge(nodes_[node].value.size(), holder_);
}

void Tree::set_xml(NodeId node, std::string xml) {
  nodes_[node].xml = std::make_unique<const std::string>(std::move(xml));
  budget_.charge(nodes_[node].xml->size(), holder_);
}

NodeId Tree::close() {
  const NodeId node = spine_.back();
  spine_.pop_back();
  nodes_[node].end = ++clock_;
  return node;
}

void Tree::prune(NodeId node, std::uint32_t depth) {
  const auto first_leaf = [this](NodeId below) {
    while (nodes_[below].first != kNone) below = nodes_[below].first;
    return below;
  };
  for (NodeId at = first_leaf(node);;) {
    const TreeNode& found = nodes_[at];
    const NodeId after = at == node ? kNone : found.next != kNone ? first_leaf(found.next) : found.parent;
    const bool too_deep = found.depth - (found.is_in_tag() ? 1 : 0) > depth;
    if (too_deep || (!found.kept && found.first == kNone)) remove_leaf(at);
    if (after == kNone) return;
    at = after;
  }
}

void Tree::remove_leaf(NodeId node) {
  removing_(node);
  TreeNode& gone = nodes_[node];
  (gone.previous == kNone ? nodes_[gone.parent].first : nodes_[gone.previous].next) = gone.next;
  (gone.next == kNone ? nodes_[gone.parent].last : nodes_[gone.next].previous) = gone.previous;
  budget_.remove(sizeof(TreeNode) + gone.name.size() + gone.value.size());
  std::string().swap(gone.value);
  if (gone.xml) budget_.remove(gone.xml->size());
  gone.xml.reset();
  nodes_.give_back(node);
}

}  // namespace xsift::runtime
