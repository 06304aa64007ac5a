// Editions and cycles of a broadcast: when a server begins a new one, and how long a client waits.

#include <fcntl.h>
#include <sys/mman.h>

#include <algorithm>
#include <thread>

#include "messaging/broadcast/client/client.hpp"
#include "messaging/broadcast/format/line_transport.hpp"
#include "tests/agreement/generate.hpp"
#include "tests/messaging/broadcast_fixture.hpp"

namespace xsift::broadcast_test {
namespace {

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

}  // namespace
}  // namespace xsift::broadcast_test
