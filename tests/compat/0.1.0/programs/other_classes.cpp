#include <iostream>
#include <xsift/xsift.hpp>

int main() {
  const auto shop = [] { return xsift::Input::from_memory("<shop><book id='1'/><book id='2'/></shop>"); };
  const auto ids = xsift::Query::compile("//book/@id");

  for (const xsift::Partition& part : ids.partition(shop(), {20})) {  // each could go to another process
    for (const xsift::Match& match : ids.select(shop(), part)) std::cout << "at " << match.offset() << '\n';
  }

  xsift::TableReader table("//book[last()]", {{"id", "@id"}});
  table.start(shop());
  table.finish();
  while (const xsift::Row* row = table.next()) std::cout << table.names()[0] << '=' << (*row)[0][0].text << '\n';

  xsift::Broker broker([](const xsift::Notification& found) { std::cout << found.json() << '\n'; });
  broker.subscribe("books", "count(//book)");
  broker.publish(shop());

  std::string messages;
  xsift::Broadcaster([&](std::string_view lines) { messages += lines; }).send(shop());
  std::cout << ids.count(xsift::tune(ids, xsift::Input::from_memory(messages))) << " by broadcast\n";
}
