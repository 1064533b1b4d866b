-- Builds and saves an Ardour project in which a stereo track plays through Periphon's plugins.
--
--     ardour7-lua scene.lua FOLDER STEREO.wav RATE FRAMES PLUGIN…
--
-- The project is FOLDER/scene.ardour, and lasts as long as the file. Each PLUGIN is the name of a
-- VST3 class that Ardour has scanned, and is set by its user preset named "scene".

local folder, file, rate, frames = arg[1], arg[2], tonumber(arg[3]), tonumber(arg[4])
local plugins = { table.unpack(arg, 5) }
local CHANNELS = 16

local path = folder .. "/scene.ardour"
local project

-- Saves and closes the project, and reads its file for `replace`.
local function close()
  assert(Session:save_state("", false, false, false, false, false) == 0, "cannot save the project")
  -- A route that Lua still held would outlive the engine, and crash Ardour as it exits.
  collectgarbage()
  close_session()
  project = assert(io.open(path)):read("a")
end

local function replace(pattern, replacement)
  local count
  project, count = project:gsub(pattern, replacement)
  assert(count == 1, "the project has " .. count .. " of " .. pattern)
end

local function write()
  local writer = assert(io.open(path, "w"))
  assert(writer:write(project))
  assert(writer:close())
end

local function add_track()
  local master = Session:master_out()
  local last = ARDOUR.PresentationInfo.max_order
  local mode = ARDOUR.TrackMode.Normal
  local track = Session:new_audio_track(2, CHANNELS, nil, 1, "Scene", last, mode, true):front()
  -- Ardour 7.3 connects a new track on other threads, which crash if its ports change meanwhile.
  ARDOUR.LuaAPI.usleep(300000)
  track:set_strict_io(false)

  for _, name in ipairs(plugins) do
    local insert = ARDOUR.LuaAPI.new_plugin(Session, name, ARDOUR.PluginType.VST3, "")
    assert(not insert:isnil(), "Ardour does not find " .. name)
    assert(track:add_processor_by_index(insert, -1, nil, true) == 0, "the track refuses " .. name)
    local plugin = insert:to_insert():plugin(0)
    local preset = plugin:preset_by_label("scene")
    assert(preset and plugin:load_preset(preset), "cannot load the preset of " .. name)
  end

  for _, route in ipairs({ master, track }) do
    route:panner_shell():set_bypassed(true)
  end
  for channel = 0, CHANNELS - 1 do
    track:output():audio(channel):disconnect_all()
    track:output():audio(channel):connect(master:input():audio(channel):name())
  end
end

assert(AudioEngine:set_backend("None (Dummy)", "", ""), "there is no dummy back end")
assert(create_session(folder, "scene", rate), "cannot create the project")
close()

-- The master is widened in the file. Adding ports from Lua races with a thread of Ardour's own.
for side, direction in pairs({ ["in"] = "Input", out = "Output" }) do
  local ports = ""
  for channel = 3, CHANNELS do
    ports = ports .. ('<Port type="audio" name="Master/audio_%s %d"/>'):format(side, channel)
  end
  replace('(<IO name="Master"[^>]* direction="' .. direction .. '".-)</IO>', "%1" .. ports .. "</IO>")
end
write()

assert(load_session(folder, "scene"), "cannot open the project")
add_track()
close()

-- Without its editor Ardour can neither import audio nor set a range, so both go into the file.
local ticks = frames * tonumber(project:match('superclocks%-per%-second="(%d+)"')) // rate
local id = tonumber(project:match('id%-counter="(%d+)"'))
local fields = {
  file = file, ticks = ticks, left = id + 1, right = id + 2, region = id + 3, range = id + 4,
}
local function fill(template)
  return (template:gsub("%$(%a+)", fields))
end

replace('id%-counter="%d+"', 'id-counter="' .. id + 5 .. '"')
replace("<Sources/>", fill([[<Sources>
  <Source id="$left" name="$file" origin="$file" type="audio" flags="" channel="0"/>
  <Source id="$right" name="$file" origin="$file" type="audio" flags="" channel="1"/>
</Sources>]]))
replace("(<Playlist [^>]*)/>", "%1>" .. fill([[
  <Region id="$region" name="Sound" type="audio" start="a0" length="a$ticks@a0" channels="2"
    source-0="$left" source-1="$right" master-source-0="$left" master-source-1="$right"
    fade-in-active="0" fade-out-active="0"/>
</Playlist>]]))
replace("<Locations/>", fill([[<Locations>
  <Location id="$range" name="session" start="a0" end="a$ticks" flags="IsSessionRange" locked="0"/>
</Locations>]]))
write()
