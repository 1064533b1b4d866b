-- Periphon: builds the tracks, routing and plugins for one of three jobs. See docs/guides/reaper.md.
--
-- Written for Reaper 7 from its API reference. It has not been tested in Reaper.
--
-- Channels count from 0 here, as they do in the API, and from 1 in what the user reads.

local TITLE = "Periphon"
local PROJECT = 0 -- The active one.
local FORMATS = { "CLAP", "VST3" } -- In order of preference.
local CLASS_CHANNELS = 16 -- The width of each plugin's first class, and of a third-order scene.
local MOST_SOURCES = 64

-- Values of Reaper's send and track attributes.
local TRACK_SEND, HARDWARE_OUTPUT = 0, 1
local POST_FADER, NO_MIDI, MIX_TO_MONO = 0, 31, 1024
local MONO_INPUT, STEREO_INPUT, MULTICHANNEL_INPUT = 0, 1024, 2048
local RECORD_NOTHING, NO_ANTICIPATIVE_FX = 2, 2
local OUTPUT_PINS = 1

--- Stops the job with a message for the user.
local function refuse(message, ...)
  error(message:format(...), 0)
end

-- Questions ---------------------------------------------------------------------------------------

--- Asks for whole numbers, and returns them in order, or nil if the user cancels.
local function ask(title, questions)
  local labels, defaults = {}, {}
  for index, question in ipairs(questions) do
    labels[index], defaults[index] = question.label, question.default
  end
  local accepted, reply =
    reaper.GetUserInputs(title, #questions, table.concat(labels, ","), table.concat(defaults, ","))
  if not accepted then return nil end

  local answers, next_field = {}, (reply .. ","):gmatch("([^,]*),")
  for index, question in ipairs(questions) do
    local answer = math.tointeger(tonumber(next_field() or "") or math.huge)
    if not answer or answer < question.least or answer > question.most then
      refuse('"%s" takes a whole number from %d to %d.', question.label, question.least, question.most)
    end
    answers[index] = answer
  end
  if next_field() then refuse("Give one whole number in each field, without commas.") end
  return answers
end

local function require_device(kind, needed, available)
  if needed > available then
    refuse("This needs %d audio %s, and the device has %d. Ask for fewer, or enable more under "
      .. "Preferences > Audio > Device.", needed, kind, available)
  end
end

-- Plugins -----------------------------------------------------------------------------------------

--- Reaper lists "CLAP: Periphon Encoder (Periphon)". The bracket rules out Wide and Pairs.
local function is_first_class(name, format, plugin)
  return name:find("^" .. format .. ": Periphon " .. plugin .. " %(") ~= nil
end

--- The full names under which a plugin's first class is installed, the preferred format first.
local function installed_names(plugin)
  local names = {}
  for _, format in ipairs(FORMATS) do
    for index = 0, math.maxinteger do
      local exists, name = reaper.EnumInstalledFX(index)
      if not exists then break end
      if is_first_class(name, format, plugin) then table.insert(names, name) end
    end
  end
  return names
end

local function require_installed(plugins)
  local missing = {}
  for _, plugin in ipairs(plugins) do
    if #installed_names(plugin) == 0 then table.insert(missing, "Periphon " .. plugin) end
  end
  if #missing > 0 then
    refuse("Reaper does not list %s. Copy the bundles to your CLAP or VST3 folder, and re-scan "
      .. "under Preferences > Plug-ins.", table.concat(missing, " or "))
  end
end

--- Returns the plugin's place in the track's chain.
local function add_plugin(track, plugin)
  for _, name in ipairs(installed_names(plugin)) do
    local slot = reaper.TrackFX_AddByName(track, name, false, -1)
    if slot >= 0 then
      -- Reaper matches names loosely, so see what it has loaded.
      local _, loaded = reaper.TrackFX_GetFXName(track, slot)
      if is_first_class(loaded, "%w+", plugin) then return slot end
      reaper.TrackFX_Delete(track, slot)
    end
  end
  refuse("Reaper lists Periphon %s but could not load it. Install it again, and re-scan under "
    .. "Preferences > Plug-ins.", plugin)
end

--- Moves a plugin's outputs to the track's channels from `first` on, and checks that they moved.
local function move_outputs(track, slot, first)
  for pin = 0, CLASS_CHANNELS - 1 do
    local channel_bit = 1 << (first + pin)
    reaper.TrackFX_SetPinMappings(track, slot, OUTPUT_PINS, pin, channel_bit, 0)
    -- The mask comes back as a signed 32-bit number.
    if reaper.TrackFX_GetPinMappings(track, slot, OUTPUT_PINS, pin) & 0xFFFFFFFF ~= channel_bit then
      refuse("Reaper did not connect the plugin's output %d. Set the track up by hand, as "
        .. "docs/guides/reaper.md describes.", pin + 1)
    end
  end
end

-- Tracks and routing ------------------------------------------------------------------------------

local function set(track, attribute, value)
  if not reaper.SetMediaTrackInfo_Value(track, attribute, value) then
    refuse("Reaper did not accept the track setting %s. This script needs Reaper 7.", attribute)
  end
end

--- Appends a track that is not armed and plays nowhere.
local function add_track(name, channels)
  local index = reaper.CountTracks(PROJECT)
  reaper.InsertTrackAtIndex(index, false)
  local track = reaper.GetTrack(PROJECT, index)
  reaper.GetSetMediaTrackInfo_String(track, "P_NAME", name, true)
  set(track, "I_RECARM", 0)
  set(track, "B_MAINSEND", 0)
  set(track, "I_NCHAN", channels + channels % 2)
  set(track, "D_VOL", 1)
  set(track, "D_PANLAW", 1) -- The project's pan law must not change the channels' levels.
  return track
end

--- Sends `count` channels, one or an even number, at unity gain. No destination means the hardware.
local function add_send(source, destination, from, to, count)
  local mono = count == 1
  local width = mono and 1 or count == 2 and 0 or count // 2
  local attributes = {
    I_SRCCHAN = from | (width << 10),
    I_DSTCHAN = to | (mono and MIX_TO_MONO or 0),
    I_SENDMODE = POST_FADER,
    I_MIDIFLAGS = destination and NO_MIDI or nil,
    D_VOL = 1,
    D_PANLAW = 1,
  }
  local category = destination and TRACK_SEND or HARDWARE_OUTPUT
  local send = reaper.CreateTrackSend(source, destination)
  for attribute, value in pairs(attributes) do
    if send < 0 or not reaper.SetTrackSendInfo_Value(source, category, send, attribute, value) then
      refuse("Reaper could not make a send. Set the tracks up by hand, as docs/guides/reaper.md describes.")
    end
  end
end

--- Sends any number of channels, starting at `from`, to the destination's first ones.
local function connect(source, destination, from, count)
  local paired = count - count % 2
  if paired > 0 then add_send(source, destination, from, 0, paired) end
  if paired < count then add_send(source, destination, from + paired, paired, 1) end
end

--- Loudspeaker feeds go straight to the hardware, and headphones through the master.
local function play(track, loudspeakers)
  if loudspeakers > 0 then
    require_device("outputs", loudspeakers, reaper.GetNumAudioOutputs())
    connect(track, nil, 0, loudspeakers)
  else
    set(track, "C_MAINSEND_NCH", 2)
    set(track, "B_MAINSEND", 1)
  end
end

-- The jobs ----------------------------------------------------------------------------------------

local function mix_scene(sources, loudspeakers)
  local scene = add_track("Scene", CLASS_CHANNELS)
  add_plugin(scene, "Decoder")
  play(scene, loudspeakers)
  for number = 1, sources do
    local source = add_track("Source " .. number, CLASS_CHANNELS)
    add_plugin(source, "Encoder")
    connect(source, scene, 0, CLASS_CHANNELS)
  end
end

local function put_in_hall(loudspeakers)
  local hall = add_track("Hall", CLASS_CHANNELS)
  add_plugin(hall, "Auralizer")
  play(hall, loudspeakers)
  connect(add_track("Stereo track", 2), hall, 0, 2)
end

--- Reaper passes a track's channels by a plugin that is bypassed, offline or removed. So the
--- loudspeakers listen to channels of their own, above the microphone's, that only the Sweep writes.
local function measure_room(inputs, loudspeakers)
  require_device("inputs", inputs, reaper.GetNumAudioInputs())
  require_device("outputs", loudspeakers, reaper.GetNumAudioOutputs())

  local sweep = add_track("Sweep", 2 * CLASS_CHANNELS)
  set(sweep, "I_PERFFLAGS", NO_ANTICIPATIVE_FX) -- Playing ahead would shift the measured delay.
  move_outputs(sweep, add_plugin(sweep, "Sweep"), CLASS_CHANNELS)
  connect(sweep, nil, CLASS_CHANNELS, loudspeakers)

  local microphone = add_track("Microphone", inputs)
  connect(microphone, sweep, 0, inputs)
  local input = inputs == 1 and MONO_INPUT or inputs == 2 and STEREO_INPUT or MULTICHANNEL_INPUT
  set(microphone, "I_RECINPUT", input)
  set(microphone, "I_RECMODE", RECORD_NOTHING)
  -- The microphone goes live last, when all the routing stands.
  set(microphone, "I_RECMON", 1)
  set(microphone, "I_RECARM", 1)
end

local LISTENING = { label = "Loudspeakers (0: headphones)", default = 0, least = 0, most = CLASS_CHANNELS }

local JOBS = {
  {
    name = "Mix a B-format scene",
    plugins = { "Encoder", "Decoder" },
    questions = { { label = "Sources", default = 4, least = 1, most = MOST_SOURCES }, LISTENING },
    build = mix_scene,
  },
  {
    name = "Put a stereo track in a hall",
    plugins = { "Auralizer" },
    questions = { LISTENING },
    build = put_in_hall,
  },
  {
    name = "Measure a room",
    plugins = { "Sweep" },
    questions = {
      { label = "Microphone channels", default = 1, least = 1, most = CLASS_CHANNELS },
      { label = "Loudspeakers", default = 1, least = 1, most = CLASS_CHANNELS },
    },
    build = measure_room,
  },
}

--- Builds a job in one undo step. If it fails, the tracks that it has added are removed.
local function build(job, answers)
  local tracks_before = reaper.CountTracks(PROJECT)
  reaper.Undo_BeginBlock2(PROJECT)
  reaper.PreventUIRefresh(1)
  local built, problem = pcall(job.build, table.unpack(answers))
  if not built then
    for index = reaper.CountTracks(PROJECT) - 1, tracks_before, -1 do
      reaper.DeleteTrack(reaper.GetTrack(PROJECT, index))
    end
  end
  reaper.PreventUIRefresh(-1)
  reaper.TrackList_AdjustWindows(false)
  reaper.Undo_EndBlock2(PROJECT, TITLE .. ": " .. job.name, -1)
  if not built then error(problem, 0) end
end

local function main()
  if not reaper.EnumInstalledFX then refuse("This script needs Reaper 7 or later.") end
  local choice = ask(TITLE, { { label = "1 Scene / 2 Hall / 3 Measure", default = 1, least = 1, most = #JOBS } })
  if not choice then return end
  local job = JOBS[choice[1]]
  require_installed(job.plugins)
  local answers = ask(job.name, job.questions)
  if answers then build(job, answers) end
end

local succeeded, problem = pcall(main)
if not succeeded then reaper.MB(problem .. "\n\nThe project is as it was.", TITLE, 0) end
