<?xml version="1.0"?>
<robot name="Four-axis arm with a gripper">
  <material name="steel"><color rgba="0.55 0.58 0.62 1"/></material>
  <material name="paint"><color rgba="0.95 0.55 0.15 1"/></material>
  <material name="motor"><color rgba="0.2 0.42 0.7 1"/></material>

  <link name="base">
    <visual>
      <origin xyz="0 0 0.015"/>
      <geometry><box size="0.3 0.3 0.03"/></geometry>
      <material name="steel"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.2"/>
      <geometry><cylinder radius="0.06" length="0.4"/></geometry>
      <material name="steel"/>
    </visual>
  </link>

  <joint name="waist" type="continuous">
    <parent link="base"/>
    <child link="turret"/>
    <origin xyz="0 0 0.4"/>
    <axis xyz="0 0 1"/>
    <dynamics damping="0.2"/>
  </joint>
  <link name="turret">
    <inertial>
      <origin xyz="0 0 0.06"/>
      <mass value="3"/>
      <inertia ixx="0.008" iyy="0.008" izz="0.008" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.04"/>
      <geometry><cylinder radius="0.075" length="0.08"/></geometry>
      <material name="paint"/>
    </visual>
    <visual>
      <origin xyz="0 0.04 0.11" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.055" length="0.22"/></geometry>
      <material name="motor"/>
    </visual>
  </link>

  <joint name="shoulder" type="continuous">
    <parent link="turret"/>
    <child link="upper_arm"/>
    <origin xyz="0 0.115 0.11"/>
    <axis xyz="0 1 0"/>
    <dynamics damping="0.2"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0.17 0 0"/>
      <mass value="2"/>
      <inertia ixx="0.0015" iyy="0.022" izz="0.0215" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0.175 0 0"/>
      <geometry><box size="0.35 0.05 0.07"/></geometry>
      <material name="paint"/>
    </visual>
    <visual>
      <origin xyz="0.35 0.025 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.045" length="0.12"/></geometry>
      <material name="motor"/>
    </visual>
  </link>

  <joint name="elbow" type="continuous">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0.35 0.055 0"/>
    <axis xyz="0 1 0"/>
    <dynamics damping="0.05"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.14 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.0004" iyy="0.008" izz="0.008" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0.15 0 0"/>
      <geometry><box size="0.3 0.04 0.05"/></geometry>
      <material name="paint"/>
    </visual>
  </link>

  <joint name="wrist" type="continuous">
    <parent link="forearm"/>
    <child link="hand"/>
    <origin xyz="0.3 0 0" rpy="0 1.5707963267948966 0"/>
    <axis xyz="0 0 1"/>
    <dynamics damping="0.005"/>
  </joint>
  <link name="hand">
    <inertial>
      <origin xyz="0 0 0.03"/>
      <mass value="0.4"/>
      <inertia ixx="0.0005" iyy="0.0002" izz="0.0005" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.015"/>
      <geometry><cylinder radius="0.03" length="0.03"/></geometry>
      <material name="motor"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.04"/>
      <geometry><box size="0.04 0.12 0.02"/></geometry>
      <material name="steel"/>
    </visual>
  </link>

  <joint name="grip" type="prismatic">
    <parent link="hand"/>
    <child link="left_finger"/>
    <origin xyz="0 0.01 0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.045" effort="20" velocity="0.2"/>
    <dynamics damping="1"/>
  </joint>
  <link name="left_finger">
    <inertial>
      <origin xyz="0 0 0.035"/>
      <mass value="0.05"/>
      <inertia ixx="2.1e-5" iyy="2.4e-5" izz="4.2e-6" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.035"/>
      <geometry><box size="0.03 0.01 0.07"/></geometry>
      <material name="steel"/>
    </visual>
  </link>

  <joint name="follower" type="prismatic">
    <parent link="hand"/>
    <child link="right_finger"/>
    <origin xyz="0 -0.01 0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.045" upper="0" effort="20" velocity="0.2"/>
    <mimic joint="grip" multiplier="-1"/>
  </joint>
  <link name="right_finger">
    <inertial>
      <origin xyz="0 0 0.035"/>
      <mass value="0.05"/>
      <inertia ixx="2.1e-5" iyy="2.4e-5" izz="4.2e-6" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.035"/>
      <geometry><box size="0.03 0.01 0.07"/></geometry>
      <material name="steel"/>
    </visual>
  </link>
</robot>
