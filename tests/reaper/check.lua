-- Runs reaper/periphon.lua on the mock, from the top of the repository.

local mock = dofile("tests/reaper/mock.lua")

local function run(replies, studio) return mock("reaper/periphon.lua", replies, studio or {}) end

local function expect(actual, expected)
  if actual ~= expected then error(("expected %s, but found %s"):format(expected, actual), 2) end
end

--- `count` channels of a track, from `first` on, to a destination's first channels.
local function wires(track, first, destination, count)
  local list = {}
  for channel = 1, count do
    list[channel] = ("%s:%d>%s:%d"):format(track, first + channel - 1, destination, channel)
  end
  return table.concat(list, " ")
end

local function plugins(project)
  local names = {}
  for _, track in ipairs(project.tracks) do
    for _, plugin in ipairs(track.plugins) do table.insert(names, plugin.name:match("(.*) %(")) end
  end
  return table.concat(names, ", ")
end

-- Every source sends all 16 channels to the scene, which alone is heard.
local scene = run({ "1", "2,0" })
expect(plugins(scene), "CLAP: Periphon Decoder, CLAP: Periphon Encoder, CLAP: Periphon Encoder")
local sources = wires("Source 1", 1, "Scene", 16) .. " " .. wires("Source 2", 1, "Scene", 16)
expect(scene.wires, wires("Scene", 1, "master", 2) .. " " .. sources)

-- Any number of loudspeakers, odd or even, goes straight to the hardware.
for count = 1, 16 do
  local expected = wires("Hall", 1, "out", count) .. " " .. wires("Stereo track", 1, "Hall", 2)
  expect(run({ "2", tostring(count) }).wires, expected)
end

-- VST3 stands in when CLAP is missing, fails to load, or loads as another class.
for _, studio in ipairs({ { formats = { "VST3" } }, { broken = "CLAP" }, { loose = "CLAP" } }) do
  expect(plugins(run({ "2", "0" }, studio)), "VST3: Periphon Auralizer")
end

-- The loudspeakers hear only channels that the Sweep writes, from before the microphone is live.
for inputs = 1, 16 do
  local outputs = 17 - inputs
  local room = run({ "3", inputs .. "," .. outputs })
  expect(room.wires, wires("Sweep", 17, "out", outputs) .. " " .. wires("Microphone", 1, "Sweep", inputs))
  expect(room.wires_when_armed, room.wires)
  for pin = 0, 15 do expect(room.tracks[2].plugins[1].pins[pin], 1 << (16 + pin)) end
end

-- A refusal gives its reason, and leaves the project as it was.
for _, case in ipairs({
  { { "1", "2,0" }, { missing = "Encoder" }, "does not list Periphon Encoder" },
  { { "1", "2,0" }, { broken = "Encoder" }, "could not load" },
  { { "2", "8" }, { device_channels = 2 }, "needs 8 audio outputs" },
  { { "3", "4,1" }, { device_channels = 2 }, "needs 4 audio inputs" },
  { { "3", "4,1" }, { ignores_pins = true }, "did not connect" },
  { { "3", "4,1" }, { refuses_sends = true }, "could not make a send" },
  { { "x" }, {}, "from 1 to 3" },
  { { "4" }, {}, "from 1 to 3" },
  { { "1", "1.5,0" }, {}, "whole number" },
  { { "1", "1,5,0" }, {}, "without commas" },
  { { "3", "," }, {}, "whole number" },
}) do
  local replies, studio, reason = table.unpack(case)
  local project = run(replies, studio)
  expect(project.message:match(reason), reason)
  expect(#project.tracks, 1)
end

-- Cancelling does nothing.
for _, replies in ipairs({ {}, { "1" } }) do
  local project = run(replies)
  expect(#project.tracks + project.undo_steps, 1)
  expect(project.message, nil)
end
