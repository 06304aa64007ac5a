// Broadcast and tune() in one process. XSIFT_BROADCAST_CASES sets the number of random cases; a case's seed
// is its number.

#include <fcntl.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <thread>

#include "messaging/fragments/client.hpp"
#include "messaging/fragments/lines.hpp"
#include "messaging/fragments/server.hpp"
#include "tests/agreement/generate.hpp"
#include "xsift/xsift.hpp"

namespace xsift {
namespace {

using fragments::Medium;
using fragments::Status;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;
using Messages = std::vector<std::string>;

class Recorder final : public fragments::Transmitter {
 public:
  Recorder(Messages& messages, std::size_t longest) : messages_(messages), longest_(longest) {}

  [[nodiscard]] std::size_t longest() const override { return longest_; }
  void send(const fragments::Message& /*message*/, std::string_view line) override {
    EXPECT_LE(line.size(), longest_);
    messages_.emplace_back(line);
  }
  void flush() override {}
  void announce(Status /*status*/, std::string_view /*line*/) override {}

 private:
  Messages& messages_;
  std::size_t longest_;
};

// An empty message stands for a second of silence. It never ends, and a client that waits for more fails.
class Player final : public fragments::Antenna {
 public:
  Player(Messages messages, Medium medium) : messages_(std::move(messages)), medium_(medium) {}

  std::optional<std::string_view> next() override {
    if (played_ == messages_.size()) throw Error("it still waits");
    const std::string_view line = messages_[played_++];
    if (line.empty()) waited_ += std::chrono::seconds(1);
    return line.substr(0, line.find('\n'));
  }
  [[nodiscard]] Medium medium() const override { return medium_; }
  [[nodiscard]] std::chrono::nanoseconds waited() const override { return waited_; }
  [[nodiscard]] std::string place() const override { return "air"; }
  void listen(fragments::Edition /*edition*/,
              const std::optional<std::vector<fragments::Sid>>& /*sids*/) override {}
  void settle(fragments::Edition /*edition*/) override {}

 private:
  Messages messages_;
  Medium medium_;
  std::size_t played_ = 0;
  std::chrono::nanoseconds waited_{};
};

// Bodies of 64 bytes, and a tag structure of three paths.
constexpr std::size_t kTiny = 1344;

std::string joined(const Messages& messages) {
  std::string text;
  for (const std::string& message : messages) text += message;
  return text;
}

// The results, and then any error.
template <typename MakeInput>
std::string printed(const Query& query, const MakeInput& make_input) {
  std::ostringstream out;
  try {
    query.write(make_input(), out);
  } catch (const Error& error) {
    out << "error: " << error.what();
  }
  return out.str();
}

std::string filler(std::uint64_t id, std::string_view body) {
  std::string line;
  fragments::append_message(line, {.document = "d", .cycle = 1, .id = id, .body = body});
  return line;
}

// Of the first message.
fragments::Message fields_of(std::string_view lines) {
  return fragments::read_message(lines.substr(0, lines.find('\n'))).message.value_or(fragments::Message{});
}

// Of the edition that the messages begin with.
Messages status_of(const Messages& messages, Status status) {
  fragments::Message message = fields_of(messages.front());
  message.kind = fragments::Message::Kind::status;
  message.status = status;
  Messages lines(1);
  fragments::append_message(lines[0], message);
  return lines;
}

Messages in_cycle(const Messages& messages, std::uint64_t cycle) {
  Messages lines;
  for (const std::string& line : messages) {
    fragments::Message message = fields_of(line);
    message.cycle = cycle;
    fragments::append_message(lines.emplace_back(), message);
  }
  return lines;
}

Messages seconds(std::size_t count) { return Messages(count); }

Messages operator+(Messages first, const Messages& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string heard(const std::string& text, Messages messages, Medium medium, const Options& options = {}) {
  const Query query = Query::compile(text, options);
  return printed(query, [&] {
    return fragments::receive(query, std::make_unique<Player>(std::move(messages), medium));
  });
}

class Broadcast : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(file_); }

  void write(std::string_view document) const { std::ofstream(file_) << document; }

  Messages cut(std::string_view document, BroadcastOptions options = {},
               std::size_t longest = fragments::kLongestMessage) const {
    write(document);
    Messages messages;
    fragments::Server(std::make_unique<Recorder>(messages, longest), std::move(options), {}).send(file_);
    return messages;
  }

  std::string tuned(const std::string& text, const Messages& messages, Options options = {}) {
    options.notice = [this](std::string_view notice) { notices_.emplace_back(notice); };
    const Query query = Query::compile(text, options);
    const std::string lines = joined(messages);
    return printed(query, [&] { return tune(query, Input::from_memory(lines, "air")); });
  }

  static Messages without(Messages messages, std::string_view text) {
    EXPECT_GT(std::erase_if(messages,
                            [&](const std::string& line) { return line.find(text) != std::string::npos; }),
              0U);
    return messages;
  }

  std::filesystem::path file_ =
      std::filesystem::temp_directory_path() / ("xsift-broadcast-" + std::to_string(::getpid()));
  Messages notices_;
};

// As a network might deliver two cycles.
Messages disturbed(Messages messages, agreement::Generator& random) {
  const std::size_t cycle = messages.size() / 2;
  const std::size_t start = random.below(2) * random.below(cycle);
  messages = Messages(
      messages.begin() + static_cast<std::ptrdiff_t>(start),
      messages.begin() + static_cast<std::ptrdiff_t>(start + cycle + random.below(cycle - start + 1)));
  for (std::size_t repeats = random.below(4); repeats > 0; --repeats)
    messages.push_back(messages[random.below(messages.size())]);
  for (std::size_t left = random.below(2) * messages.size(); left > 1; --left)
    std::swap(messages[left - 1], messages[random.below(left)]);
  return messages;
}

TEST_F(Broadcast, GivesWhatADirectQueryGivesForAnyCutsOrderAndStart) {
  const std::vector<Messages> splits = {
      {}, {}, {"//*"}, {"//*"}, {"//a"}, {"//b", "/*/c"}, {"//a/*|//c"}, {"/*/*"}};
  const Messages flwrs = {"for $v in //a, $w in $v/b return <r>{$w/@x, count($v/*)}</r>",
                          "for $v in //b let $w := $v/.. where $w/c order by $v/@x return $w/a",
                          "for $v in //a return if ($v/b) then name($v/*[1]) else $v/text()",
                          "for $v in //a, $w in //c where $v = $w/@x return count($w/b)"};
  const char* asked = std::getenv("XSIFT_BROADCAST_CASES");
  const unsigned cases = asked != nullptr ? std::stoul(asked) : 150;
  unsigned with_results = 0;
  unsigned with_drops = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    agreement::Generator random(seed, agreement::kAll);
    std::string document = random.document();
    const std::size_t longest =
        std::array{kTiny, kTiny + 200, fragments::kLongestMessage}.at(random.below(3));
    const Messages messages =
        cut(document, {.split = splits[random.below(splits.size())], .cycles = 2}, longest);
    for (int i = 0; i < 8; ++i) {
      const std::string text = i == 0 ? flwrs[random.below(flwrs.size())] : random.query();
      const auto drawn = random.options();
      const Options options{
          .strict = drawn.strict, .namespaces = drawn.namespaces, .variables = drawn.variables};
      std::optional<Query> query;
      try {
        query = Query::compile(text, options);
      } catch (const QueryError&) {
        continue;
      }
      const std::string expected = printed(*query, [&] { return Input::from_memory(document); });
      ASSERT_EQ(tuned(text, disturbed(messages, random), options), expected)
          << "seed " << seed << ": " << text << "\n"
          << document;
      if (expected.empty()) continue;
      ++with_results;
      const std::string lines = joined(messages);
      const Query all = Query::compile("count(//*)");
      if (printed(all, [&] { return tune(*query, Input::from_memory(lines)); }) !=
          printed(all, [&] { return Input::from_memory(document); }))
        ++with_drops;
    }
  }
  EXPECT_GT(with_results, 2 * cases);
  EXPECT_GT(with_drops, cases / 4);
}

const std::string kShop = "<shop>\n<book>1</book><book>2</book><pen>3</pen><pen>4</pen></shop>";
const BroadcastOptions kEachChild{.split = {"/*/*"}};

TEST_F(Broadcast, ReadsVersion1OfTheFormat) {
  const Messages messages = {
      "xsift/1 7bdb2f45 shop.xml 8f3a61c2d07b44e9 1 structure complete 0:shop 1:book 1:pen\n",
      "xsift/1 c49348b8 shop.xml 8f3a61c2d07b44e9 1 filler 0 0 0 more <shop>\\n\\{2,1}\n",
      "xsift/1 965fe379 shop.xml 8f3a61c2d07b44e9 1 filler 2 1 0 last <book>1\\\\</book>\n",
      "xsift/1 8c0ea652 shop.xml 8f3a61c2d07b44e9 1 filler 0 0 1 last <pen>2</pen></shop>\n",
  };
  EXPECT_EQ(tuned("/", messages), "<shop>\n<book>1\\</book><pen>2</pen></shop>\n");
  EXPECT_THAT(tuned("/", {messages[1], "xsift/1 244a101a shop.xml 8f3a61c2d07b44e9 1 status replaced\n"}),
              HasSubstr("this edition was replaced"));
}

TEST_F(Broadcast, NeedsOnlyTheFillersThatTheQueryCanSee) {
  const Messages no_pens = without(cut(kShop, kEachChild), "<pen>");
  EXPECT_EQ(tuned("//book[last()]/text()", no_pens), "2\n");
  EXPECT_THAT(tuned("/shop/*[last()]", no_pens),
              AllOf(StartsWith("error: "), HasSubstr("without filler 3 (/shop/pen)")));
}

TEST_F(Broadcast, GivesTheResultsBeforeAMissingFiller) {
  EXPECT_THAT(tuned("//*/text()[. > 0]", without(cut(kShop, kEachChild), "<pen>4")),
              StartsWith("1\n2\n3\nerror: the messages ended without filler 4"));
}

TEST_F(Broadcast, KeepsApartTheTextAroundADroppedFiller) {
  EXPECT_EQ(tuned("count(/a)", cut("<a>]]<b/>></a>", kEachChild)), "1\n");
}

TEST_F(Broadcast, CarriesWhatTheDtdSays) {
  const Messages messages =
      cut("<!DOCTYPE a [<!ATTLIST b k ID #IMPLIED d CDATA 'D'><!ENTITY e '<b k=\" y \"/>'>]><a><b "
          "k='x'/>&e;</a><a><b k='z'/></a>",
          kEachChild);
  EXPECT_EQ(tuned("id('y z')", messages), "<b k=\"y\" d=\"D\"/>\n");
}

TEST_F(Broadcast, JoinsSmallNeighboursAndSendsALongElementInParts) {
  std::string document = "<a>";
  for (int i = 0; i < 50'000; ++i) document += "<b/> ";
  document += "</a>";
  EXPECT_LT(cut(document).size(), 100U);
  const Messages each = cut(document, kEachChild);
  EXPECT_LT(std::ranges::max(each, {}, &std::string::size).size(), 17'000U);
  EXPECT_EQ(tuned("count(//b)", each, {.max_buffer = 400'000}), "50000\n");
}

TEST_F(Broadcast, SendsAnInputOnceAndAsItComes) {
  std::string lines;
  const std::vector<std::string_view> pieces = {"<shop><book>1</book>", "<pen>3</pen></shop>"};
  std::size_t given = 0;
  const auto read = [&](std::span<char> space) -> std::size_t {
    if (given == 1) {
      EXPECT_THAT(tuned("//book", {lines}), StartsWith("<book>1</book>\nerror"));
    }
    return given < pieces.size() ? pieces[given++].copy(space.data(), space.size()) : 0;
  };
  Broadcaster([&](std::string_view more) { lines += more; }, kEachChild).send(Input::from_reader(read));
  EXPECT_EQ(tuned("//pen", {lines}), "<pen>3</pen>\n");
  EXPECT_THROW(Broadcaster([](std::string_view) {}, {.cycles = 2}).send(Input::from_memory("<a/>")),
               InputError);
}

TEST_F(Broadcast, PassesOverADamagedMessageAndTakesItFromTheNextCycle) {
  Messages messages = cut(kShop, {.split = {"//book"}, .cycles = 2});
  messages[2].replace(messages[2].find(">1<"), 3, ">7<");
  messages.insert(messages.begin(), std::string(3'000'000, 'x') + "\n");
  EXPECT_EQ(tuned("//book/text()", messages), "1\n2\n");
  EXPECT_THAT(notices_, ElementsAre(StartsWith("air:1: this is no message"),
                                    StartsWith("air:4: the message is damaged")));
  EXPECT_THAT(tuned("/", {filler(0, "<a>\\{1</a>")}), HasSubstr("without filler 0"));
}

TEST_F(Broadcast, RefusesAnUnknownVersionAndHolesThatFormACycle) {
  EXPECT_THAT(tuned("/", {"xsift/2 anything\n"}), HasSubstr("format version 2"));
  EXPECT_THAT(tuned("/", {filler(0, "<a>\\{0,1}</a>"), filler(1, "<b>\\{0,2}</b>"), filler(2, "\\{0,1}")}),
              HasSubstr("the holes form a cycle: filler 2 has a hole for filler 1"));
  EXPECT_THAT(tuned("/", {filler(0, "<a>\\{0,1}\\{0,1}</a>"), filler(1, "<b/>")}),
              HasSubstr("comes earlier"));
}

TEST_F(Broadcast, NeverMixesEditions) {
  const Messages old = cut("<a><b>1</b><b>2</b></a>", kEachChild);
  const std::string later = joined(cut("<a><b>3</b><b>4</b></a>", kEachChild));
  EXPECT_EQ(tuned("//text()", {joined(without(old, "<a>")), later}), "3\n4\n");
  EXPECT_THAT(tuned("//text()", {joined(without(old, ">2<")), later}),
              AllOf(StartsWith("1\nerror"), HasSubstr("other editions")));
}

TEST_F(Broadcast, BeginsANewEditionWhenTheFileChanges) {
  write("<a>old</a>");
  Messages batches;
  const auto keep = [&](std::string_view lines) {
    if (batches.empty()) write("<a>newer</a>");
    batches.emplace_back(lines);
  };
  Broadcaster(keep, {.cycles = 2}).send(file_);
  EXPECT_EQ(tuned("string(/)", batches), "old\n");
  EXPECT_EQ(tuned("string(/)", without(batches, "old<")), "newer\n");
}

TEST_F(Broadcast, GivesAnEditionTheSamePartsWhereverReadsEnd) {
  agreement::Generator random(1, agreement::kAll);
  const Messages pieces = {"1 ", "\\",    "\n",   "é",         "€",           "😀",
                           "]]", "&amp;", "<b/>", "<b>x</b> ", "<c><b/>y</c>"};
  std::string document = "<a>";
  while (document.size() < 150'000) {
    const std::string& piece = pieces[random.below(pieces.size())];
    for (std::size_t times = 1 + random.below(piece[0] == '<' ? 20 : 900); times > 0; --times)
      document += piece;
  }
  document += "</a>";
  // White space outside the elements is no part of the markup, but it moves the reads.
  for (const auto& [split, longest] :
       {std::pair{Messages{}, fragments::kLongestMessage}, std::pair{Messages{"//b"}, kTiny + 1000}}) {
    const auto fillers = [&, options = BroadcastOptions{.split = split}, most = longest](std::size_t moved) {
      return without(
          cut(std::string(moved, '\n') + document + std::string(9000 - moved, '\n'), options, most),
          " structure ");
    };
    const Messages first = fillers(0);
    EXPECT_TRUE(fillers(1) == first);
    EXPECT_TRUE(fillers(random.below(9000)) == first);
    for (const std::string& line : first) EXPECT_NE(fields_of(line).body[0] & 0xC0, 0x80);
    EXPECT_TRUE(tuned("/", first) == document + "\n");
  }
}

TEST_F(Broadcast, NoticesAChangeThatKeepsTheSizeAndTheTime) {
  std::string old = "<a>";
  for (int i = 0; i < 100; ++i) old += "<b>" + std::string(1000, 'o') + "</b>";
  old += "</a>";
  std::string newer = old;
  std::ranges::replace(newer, 'o', 'n');
  write(old);
  bool has_changed = false;
  const auto modified = std::filesystem::last_write_time(file_);
  Messages batches;
  const auto keep = [&](std::string_view lines) {
    batches.emplace_back(lines);
    if (lines.find("}</a>") == std::string_view::npos || std::exchange(has_changed, true)) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));  // past a tick of the file system's clock
    write(newer);
    std::filesystem::last_write_time(file_, modified);
  };
  Broadcaster(keep, {.split = {"//b"}, .cycles = 2}).send(file_);
  // A client that has missed the old edition's first fillers must not get them from the new content.
  batches.erase(batches.begin());
  EXPECT_TRUE(tuned("/", batches) == newer + "\n");
}

TEST_F(Broadcast, NoticesAChangeThroughAMemoryMap) {
  write("<a>0</a>");
  const int descriptor = ::open(file_.c_str(), O_RDWR | O_CLOEXEC);
  auto* const bytes =
      static_cast<char*>(::mmap(nullptr, 8, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0));
  ::close(descriptor);
  // Only the first write to a page sets the file's times.
  bytes[3] = '1';
  Messages batches;
  const auto keep = [&](std::string_view lines) {
    bytes[3] = '2';
    batches.emplace_back(lines);
  };
  Broadcaster(keep, {.cycles = 2}).send(file_);
  ::munmap(bytes, 8);
  EXPECT_EQ(tuned("string(/)", {batches.back()}), "2\n");
  EXPECT_NE(fields_of(batches.front()).edition, fields_of(batches.back()).edition);
}

TEST_F(Broadcast, KeepsTheEditionOfAFileThatWasOnlyTouched) {
  write(kShop);
  std::string lines;
  const auto keep = [&](std::string_view more) {
    if (lines.empty()) std::filesystem::last_write_time(file_, {});
    lines += more;
  };
  Broadcaster(keep, {.cycles = 3}, {.notice = [](std::string_view text) { ADD_FAILURE() << text; }})
      .send(file_);
  EXPECT_THAT(lines, Not(HasSubstr(" status ")));
}

TEST_F(Broadcast, GivesUpOnAFillerThatManyCyclesLack) {
  const Messages lacking = without(cut(kShop, {.split = {"//pen"}}), "<pen>4");
  // The cycles of a second server, if there is one, are this far ahead.
  for (const std::uint64_t ahead : {0, 1, 2, 500}) {
    Messages messages;
    for (std::uint64_t cycle = 1; cycle <= 13; ++cycle)
      messages =
          messages + in_cycle(lacking, cycle) + (ahead != 0 ? in_cycle(lacking, cycle + ahead) : Messages());
    EXPECT_THAT(heard("//pen", messages, Medium::pipe), HasSubstr("10 cycles went by without filler 2"))
        << ahead;
    EXPECT_EQ(tuned("//pen/text()", messages + cut(kShop, {.split = {"//pen"}})), "3\n4\n") << "a file ends";
  }
}

TEST_F(Broadcast, DoesNotCountTheCyclesOfAnotherEdition) {
  const Messages own = cut(kShop, kEachChild);
  const Messages other = cut("<shop/>", {.cycles = 30});
  EXPECT_EQ(heard("//pen/text()", without(own, "<pen>") + other + seconds(100) + own, Medium::pipe),
            "3\n4\n");
  EXPECT_EQ(heard("//pen/text()", without(own, "<shop>") + without(other, "<shop") + own, Medium::pipe),
            "3\n4\n");
}

TEST_F(Broadcast, TakesManyCyclesSortedOrShuffledFromAPipe) {
  const Messages cycles = cut("<a><c>" + std::string(200, 'x') + "</c><b>1</b><b>2</b></a>",
                              {.split = {"/a/*"}, .cycles = 30}, kTiny);
  const auto sorted = [&](auto key) {
    Messages messages = cycles;
    std::ranges::stable_sort(messages, {}, [&](const std::string& line) { return key(fields_of(line)); });
    return messages;
  };
  using fragments::Message;
  std::vector<Messages> orders = {sorted([](const Message& m) { return std::pair(m.kind, m.id); }),
                                  sorted([](const Message& m) { return std::pair(m.kind, ~m.id); }),
                                  sorted([](const Message& m) { return std::pair(m.body.size(), m.sid); })};
  agreement::Generator random(1, agreement::kAll);
  for (int i = 0; i < 10; ++i) {
    Messages& messages = orders.emplace_back(cycles);
    for (std::size_t left = messages.size(); left > 1; --left)
      std::swap(messages[left - 1], messages[random.below(left)]);
  }
  for (const Messages& messages : orders) EXPECT_EQ(heard("//b/text()", messages, Medium::pipe), "1\n2\n");
}

TEST_F(Broadcast, EndsOnlyWhenNoServerOfItsEditionIsLeft) {
  const Messages own = cut(kShop, kEachChild);
  const Messages other = cut("<shop><pen/></shop>", kEachChild);
  const Messages alive = status_of(own, Status::alive);
  const Messages finished = status_of(own, Status::finished);
  const auto pens = [](const Messages& messages) { return heard("//pen/text()", messages, Medium::channel); };
  for (const Messages& part : {without(own, "<pen>"), without(own, "<shop>")}) {
    EXPECT_EQ(pens(part + finished + seconds(1) + alive + seconds(59) + alive + seconds(59) + own), "3\n4\n");
    EXPECT_EQ(pens(without(other, "<shop>") + part + status_of(other, Status::finished) + seconds(9) + own),
              "3\n4\n");
    EXPECT_THAT(pens(part + alive + finished + seconds(2)), HasSubstr("the messages ended without filler"));
    EXPECT_THAT(pens(part + status_of(own, Status::failed) + seconds(2)), HasSubstr("stopped at an error"));
    EXPECT_THAT(pens(part + seconds(60)), HasSubstr("silent for a minute"));
  }
  EXPECT_EQ(pens(finished + seconds(100) + own), "3\n4\n");
  EXPECT_THAT(pens(without(own, "<pen>") + seconds(30) + other + seconds(30)),
              HasSubstr("silent for a minute"));
}

TEST_F(Broadcast, SaysThatItsEditionWasReplaced) {
  const Messages old = cut(kShop, kEachChild);
  const Messages newer = status_of(old, Status::replaced) + cut("<shop><pen>5</pen></shop>", kEachChild);
  for (const Medium medium : {Medium::pipe, Medium::channel}) {
    EXPECT_THAT(heard("//pen/text()", without(old, "<pen>4") + newer + seconds(2), medium),
                AllOf(StartsWith("3\nerror"), HasSubstr("without filler 4 (/shop/pen)"),
                      HasSubstr("this edition was replaced")));
    EXPECT_EQ(heard("//pen/text()", without(old, "<shop>") + newer, medium), "5\n");
  }
}

TEST_F(Broadcast, TellsALateClientOfAPipeThatItIsLate) {
  std::string document = "<a>";
  for (int i = 0; i < 100; ++i) document += "<b>" + std::string(100, 'x') + "</b>";
  Messages messages;
  fragments::Server(std::make_unique<Recorder>(messages, fragments::kLongestMessage), kEachChild, {})
      .send(Input::from_memory(document + "</a>"));
  const Messages late = without(messages, "<a>");
  const auto is_late = AllOf(HasSubstr("start the client first"), Not(HasSubstr("raise")));
  EXPECT_THAT(heard("//b", late, Medium::pipe, {.max_buffer = 5000}), is_late);
  EXPECT_THAT(tuned("//b", late), is_late);
  EXPECT_THAT(heard("//b", late + seconds(2), Medium::channel), is_late);
  EXPECT_EQ(heard("count(//pen)", late + cut(kShop), Medium::channel, {.max_buffer = 5000}), "2\n");
}

TEST_F(Broadcast, IgnoresThePrefixesOfACutAlsoWhenStrict) {
  write("<a xmlns:dc='u'><dc:title>1</dc:title><title>2</title></a>");
  std::string lines;
  Broadcaster([&](std::string_view more) { lines += more; }, {.split = {"//dc:title"}}, {.strict = true})
      .send(file_);
  EXPECT_THAT(lines, HasSubstr(R"(\{2,1}\{3,2}</a>)"));
}

TEST_F(Broadcast, SaysOnceThatACutIsBeyondTheTagStructure) {
  write("<a><b/><c/><item/><d/><item/></a>");
  for (const bool is_file : {true, false}) {
    Messages messages;
    Messages notices;
    fragments::Server server(std::make_unique<Recorder>(messages, kTiny), {.split = {"//item", "/a/b"}},
                             {.notice = [&](std::string_view text) { notices.emplace_back(text); }});
    is_file ? server.send(file_) : server.send(open(file_));
    EXPECT_THAT(notices, testing::Contains(StartsWith("--split //item makes no cuts")).Times(1));
    EXPECT_EQ(tuned("count(//item)", messages), "2\n");
  }
}

TEST_F(Broadcast, CutsALongNameBetweenCharacters) {
  for (std::size_t letters = 1015; letters <= 1024; ++letters) {
    const std::string start(letters, 'x');
    EXPECT_EQ(fragments::decode_name(fragments::encode_name(start + "€€")),
              letters == 1015 ? start + "€" : start);
  }
}

TEST_F(Broadcast, CountsWhatItHoldsAgainstMaxBuffer) {
  std::string document = "<a>";
  for (int i = 0; i < 100; ++i) document += "<b>" + std::string(1000, 'x') + "</b><c/>";
  Messages messages = cut(document + "</a>", kEachChild);
  EXPECT_EQ(tuned("count(//b)", messages, {.max_buffer = 50'000}), "100\n");
  std::reverse(messages.begin() + 1, messages.end());
  EXPECT_THAT(tuned("count(//b)", messages, {.max_buffer = 50'000}), HasSubstr("--max-buffer"));
  EXPECT_EQ(tuned("count(//c)", messages, {.max_buffer = 50'000}), "100\n");
}

TEST_F(Broadcast, RefusesACutThatIsNoPlainPath) {
  for (const char* path : {"//a[b]", "//@k", "/", "count(//a)", "//a/..", "//a/text()"})
    EXPECT_THROW(cut(kShop, {.split = {path}}), QueryError) << path;
}

// A nats-server on a free loopback port.
class OnNats : public Broadcast {
 protected:
  void SetUp() override {
    // NOLINTNEXTLINE(cert-env33-c,bugprone-command-processor)
    log_ = ::popen("echo $$; PATH=$PATH:/usr/sbin; exec nats-server -a 127.0.0.1 -p -1 2>&1", "r");
    ASSERT_NE(log_, nullptr);
    process_ = std::stoi(next_line());
    constexpr std::string_view kLead = "client connections on ";
    for (std::string line = next_line(); line.find("Server is ready") == std::string::npos;
         line = next_line()) {
      ASSERT_FALSE(line.empty()) << "nats-server did not start";
      if (const std::size_t at = line.find(kLead); at != std::string::npos)
        url_ = line.substr(at + kLead.size(), line.size() - at - kLead.size() - 1);
    }
    ASSERT_THAT(url_, StartsWith("127.0.0.1:"));
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
    try {
      const Broadcaster probe(Channel{url_, "c"});
    } catch (const Error& error) {
      ASSERT_THAT(error.what(), HasSubstr("built without NATS"));
      GTEST_SKIP() << error.what();
    }
  }

  void TearDown() override {
    stop_nats();
    Broadcast::TearDown();
  }

  void stop_nats() {
    if (process_ > 0) ::kill(std::exchange(process_, 0), SIGKILL);
    if (log_ != nullptr) ::pclose(std::exchange(log_, nullptr));
  }

  std::string url_;

 private:
  std::string next_line() {
    std::array<char, 512> line{};
    return std::fgets(line.data(), line.size(), log_) != nullptr ? line.data() : "";
  }

  std::FILE* log_ = nullptr;
  pid_t process_ = 0;
};

TEST_F(OnNats, StopsAServerAndAClientThatWouldGoOnForEver) {
  write(kShop);
  const Query query = Query::compile("/");
  int asked = 0;
  int most = 0;
  const Channel channel{url_, "c", [&] { return ++asked <= most; }};
  const auto expect_stop = [&](int after, const std::function<void()>& work) {
    asked = 0;
    most = after;
    work();
    EXPECT_GT(asked, after);
  };
  expect_stop(50, [&] { Broadcaster(channel, {.cycles = 0}).send(file_); });
  expect_stop(4, [&] { Broadcaster(channel, {.rate = 1}).send(file_); });
  expect_stop(1, [&] { EXPECT_THROW(static_cast<void>(tune(query, channel)), InputError); });
  Broadcaster stranded(channel, {.cycles = 0});
  stop_nats();
  expect_stop(5, [&] { stranded.send(file_); });
}

}  // namespace
}  // namespace xsift
