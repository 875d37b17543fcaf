% What the robot believes after an overrun. The first matching duration wins, so this file is
% read before domains/camera_robot.pl.
duration(drive, 4, 9.5).
