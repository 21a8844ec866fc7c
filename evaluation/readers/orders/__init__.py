"""Reading a day of orders: order lists, their rules, public benchmarks, and plans to replan from."""
