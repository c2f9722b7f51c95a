<?xml version="1.0"?>
<!-- An imaginary arm with six joints and a gripper. Lengths are in metres. -->
<robot name="reach">
  <link name="base"/>
  <link name="turret"/>
  <link name="upper_arm"/>
  <link name="forearm"/>
  <link name="wrist"/>
  <link name="hand"/>
  <link name="flange"/>
  <link name="tool"/>
  <link name="left_finger"/>
  <link name="right_finger"/>

  <joint name="waist" type="revolute">
    <parent link="base"/>
    <child link="turret"/>
    <origin xyz="0 0 0.15"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="80" velocity="2"/>
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="turret"/>
    <child link="upper_arm"/>
    <origin xyz="0.05 0 0.15"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="80" velocity="2"/>
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0 0 0.4" rpy="0 1.5707963267948966 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.5" upper="1.3" effort="50" velocity="2"/>
  </joint>
  <joint name="roll" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0 0 0.2"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="15" velocity="3"/>
  </joint>
  <joint name="pitch" type="revolute">
    <parent link="wrist"/>
    <child link="hand"/>
    <origin xyz="0 0 0.15"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.1" upper="2.1" effort="15" velocity="3"/>
  </joint>
  <joint name="spin" type="continuous">
    <parent link="hand"/>
    <child link="flange"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 0 1"/>
  </joint>
  <joint name="mount" type="fixed">
    <parent link="flange"/>
    <child link="tool"/>
    <origin xyz="0 0 0.1"/>
  </joint>
  <joint name="grip" type="prismatic">
    <parent link="flange"/>
    <child link="left_finger"/>
    <origin xyz="0 0.01 0.06"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" effort="20" velocity="0.1"/>
  </joint>
  <joint name="grip_too" type="prismatic">
    <parent link="flange"/>
    <child link="right_finger"/>
    <origin xyz="0 -0.01 0.06"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.04" upper="0" effort="20" velocity="0.1"/>
    <mimic joint="grip" multiplier="-1"/>
  </joint>
</robot>
