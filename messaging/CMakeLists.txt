add_subdirectory(fragments)
add_subdirectory(pubsub)
add_subdirectory(nats)
