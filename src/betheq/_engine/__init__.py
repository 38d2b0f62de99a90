"""Track → prove → lift, for any family of chains. It knows none of them."""
