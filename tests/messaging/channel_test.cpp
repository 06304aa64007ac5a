// The library's broadcast on a real NATS server.

#include <functional>

#include "tests/messaging/nats_fixture.hpp"

namespace xsift::broadcast_test {
namespace {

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
}  // namespace xsift::broadcast_test
