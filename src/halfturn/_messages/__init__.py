"""ROS's messages, which are read and filled by their attributes, with no import of ROS."""
