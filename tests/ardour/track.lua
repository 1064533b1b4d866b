-- Builds and saves an Ardour project with one stereo track that monitors its input. It has one plugin,
-- whose editor is open and whose parameter is in Touch.
--
--     ardour7-lua track.lua FOLDER PLUGIN PARAMETER

local folder, name, touched = arg[1], arg[2], arg[3]

local function add_track()
  local insert = ARDOUR.LuaAPI.new_plugin(Session, name, ARDOUR.PluginType.VST3, "")
  assert(not insert:isnil(), "Ardour does not find " .. name)
  local plugin = insert:to_insert():plugin(0)

  -- Ardour 7.3 connects a new track on other threads, which crash if it gains ports meanwhile. So the
  -- track starts as wide as the plugin would make it, and they are given time to finish.
  local last, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
  local outputs = plugin:get_info().n_outputs:n_audio()
  local track = Session:new_audio_track(2, outputs, nil, 1, "Track", last, mode, true):front()
  ARDOUR.LuaAPI.usleep(300000)
  track:set_strict_io(false)
  track:panner_shell():set_bypassed(true)
  assert(track:add_processor_by_index(insert, 0, nil, true) == 0, "the track refuses " .. name)

  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == touched then
      local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
      local control = insert:to_automatable():automation_control(parameter, false)
      return control:set_automation_state(ARDOUR.AutoState.Touch)
    end
  end
  error(name .. " has no " .. touched)
end

assert(AudioEngine:set_backend("None (Dummy)", "", ""), "there is no dummy back end")
assert(create_session(folder, "track", 48000), "cannot create the project")
add_track()
assert(Session:save_state("", false, false, false, false, false) == 0, "cannot save the project")
-- A route that Lua still held would outlive the engine, and crash Ardour as it exits.
collectgarbage()
close_session()

local path = folder .. "/track.ardour"
local project = assert(io.open(path)):read("a")
local route = project:match('<Route [^>]*id="(%d+)" name="Track"')
local insert = project:match('<Processor id="(%d+)" name="' .. name .. '"')
local window = ('<Window name="P-%s-%s" visible="1" x-off="0" y-off="0" x-size="-1" y-size="-1" custom-ui="1"/>'):format(route, insert)
for pattern, replacement in pairs({
  -- Ardour would ask whether its device has changed.
  ["<EngineHints[^>]*>"] = "",
  ['value="0" monitoring=""'] = 'value="1" monitoring="MonitorInput"',
  ["</Session>"] = "<Extra><UI>" .. window .. "</UI></Extra></Session>",
}) do
  project = project:gsub(pattern, replacement)
end
assert(assert(io.open(path, "w")):write(project)):close()
