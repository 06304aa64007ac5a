#include "tests/soak/stream.hpp"

#include <utility>

namespace xsift::soak {
namespace {

constexpr unsigned kDeepest = 40;
constexpr unsigned kRecordsPerPad = 50;
constexpr std::uint64_t kLinesInPattern = 10;

std::string b_element(std::uint64_t n) {
  return "<b n=\"" + std::to_string(n % kLinesInPattern) + "\">ballast</b>";
}

const std::string& ballast_pattern() {
  static const std::string kPattern = [] {
    std::string lines;
    for (std::uint64_t n = 1; n <= kLinesInPattern; ++n) lines += b_element(n) + '\n';
    return lines;
  }();
  return kPattern;
}

}  // namespace

std::optional<Node> Record::b(std::uint64_t n) const {
  if (n <= ballast_before || n > ballast_before + ballast) return {};
  const std::string xml = b_element(n);
  const std::uint64_t begin = ballast_begin + (n - ballast_before - 1) * (xml.size() + 1);
  return Node{begin, begin + xml.size(), xml};
}

Stream::Stream(std::uint64_t seed, Shape shape, unsigned ballast)
    : random_(seed), shape_(shape), ballast_share_(ballast) {}

Node Stream::markup(std::string xml) {
  const std::uint64_t begin = here();
  text_ += xml;
  return {begin, here(), std::move(xml)};
}

Node Stream::element(std::string xml) {
  ++totals_.elements;
  return markup(std::move(xml));
}

void Stream::end_line() {
  text_ += '\n';
  ++totals_.lines;
}

// At least every eighth time, so that what waits for it is bounded.
bool Stream::sometimes(unsigned& since) {
  since = since == 7 || below(3) == 0 ? 0 : since + 1;
  return since == 0;
}

void Stream::add_head(const std::string& number) {
  Record& r = record_;
  r.k = static_cast<char>('a' + below(3));
  r.ref_distance = 1 + below(12);
  const std::string ref = r.number > r.ref_distance ? std::to_string(r.number - r.ref_distance) : "none";
  r.e = element("<e id=\"" + number + "\" k=\"" + r.k + "\" ref=\"" + ref + "\">");
  r.id = {r.e.begin + 3, r.e.end, number};
  end_line();

  const std::string name = "p" + number + ":n" + number;
  const std::string opening = "<" + name + " xmlns:p" + number + "=\"urn:" + number + "\" ";
  const std::string tag = opening + "a" + number + "=\"" + number + "\">";
  r.novel = element(tag + number + "</" + name + ">");
  r.novel_attribute = {r.novel.begin + opening.size(), r.novel.begin + tag.size(), number};
  end_line();

  r.is_loved = below(4) == 0;
  const std::string words = (r.is_loved ? "love " : "läuft ") + number;
  r.t = element("<t>" + words + "</t>");
  r.t_text = {r.t.begin + 3, r.t.end, words};
  end_line();
}

void Stream::add_recursion(const std::string& number) {
  Record& r = record_;
  r.depth = 1 + below(below(20) == 0 ? kDeepest : 4);
  for (unsigned level = 0; level < r.depth; ++level) element("<s>");
  r.x = element("<x>" + number + "</x>");
  r.y = sometimes(since_y_) ? std::optional(element("<y/>")) : std::nullopt;
  for (unsigned level = 0; level < r.depth; ++level) text_ += "</s>";
  end_line();
}

void Stream::add_ballast() {
  Record& r = record_;
  ballast_owed_ += text_.size() * ballast_share_ / (100 - ballast_share_);
  const std::string& pattern = ballast_pattern();
  const std::uint64_t copies = r.number % kRecordsPerPad == 0 ? ballast_owed_ / pattern.size() : 0;
  r.ballast_before = totals_.ballast;
  r.ballast = copies * kLinesInPattern;
  if (copies == 0) return;
  r.ballast_begin = element("<pad>").end;
  for (std::uint64_t copy = 0; copy < copies; ++copy) text_ += pattern;
  text_ += "</pad>";
  end_line();
  ballast_owed_ -= copies * pattern.size();
  ++totals_.documents;
  totals_.ballast += r.ballast;
  totals_.elements += r.ballast;
  totals_.lines += r.ballast;
}

const Record& Stream::next() {
  Record& r = record_;
  text_.clear();
  if (totals_.records == 0 && shape_ == Shape::one_root) element("<feed>");
  r.number = ++totals_.records;
  r.document = ++totals_.documents;
  const std::string number = std::to_string(r.number);
  add_head(number);

  r.v.clear();
  r.v_values.resize(below(4));
  for (unsigned& value : r.v_values) {
    value = below(10);
    r.v.push_back(element("<v>" + std::to_string(value) + "</v>"));
  }
  end_line();
  add_recursion(number);
  r.f = sometimes(since_f_) ? std::optional(element("<f/>")) : std::nullopt;
  r.w_value = below(10);
  r.w = element("<w>" + std::to_string(r.w_value) + "</w>");
  r.comment = markup("<!--" + number + "-->");
  r.instruction = markup("<?p " + number + "?>");
  r.e.end = markup("</e>").end;
  r.e.xml = text_.substr(r.e.begin - totals_.bytes);
  end_line();

  element("<d" + number + "/>");
  ++totals_.documents;
  end_line();
  add_ballast();
  totals_.bytes += text_.size();
  return r;
}

void Stream::end() {
  text_.clear();
  element("<z>& </z>");
  if (shape_ == Shape::one_root) text_ += "</feed>";
  totals_.bytes += text_.size();
}

}  // namespace xsift::soak
