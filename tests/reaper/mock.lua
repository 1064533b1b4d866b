-- The part of Reaper's API that reaper/periphon.lua uses, as its reference describes it, and a
-- model of where the audio then goes. It is no evidence of what Reaper itself does.

local TRACK_DEFAULTS = {
  B_MAINSEND = 1, C_MAINSEND_NCH = 0, D_PANLAW = -1, D_VOL = 1, I_NCHAN = 2, I_PERFFLAGS = 0,
  I_RECARM = 0, I_RECINPUT = 0, I_RECMODE = 0, I_RECMON = 0,
}
local SEND_DEFAULTS =
  { D_PANLAW = -1, D_VOL = 1, I_DSTCHAN = 0, I_MIDIFLAGS = 0, I_SENDMODE = 0, I_SRCCHAN = 0 }

local function copy(original)
  local result = {}
  for key, value in pairs(original) do result[key] = value end
  return result
end

local function set_known(attributes, name, value)
  if attributes[name] == nil then return false end
  attributes[name] = value
  return true
end

local function new_track(name)
  return { name = name, attributes = copy(TRACK_DEFAULTS), sends = { [0] = {}, {} }, plugins = {} }
end

--- Each plugin's first class comes last, so that a loose match finds another.
local function installed(studio)
  local names = {}
  for _, format in ipairs(studio.formats or { "VST3", "CLAP" }) do
    for _, plugin in ipairs({ "Auralizer", "Decoder", "Encoder", "Sweep" }) do
      for _, class in ipairs({ " Wide", " Pairs", "" }) do
        if plugin .. class ~= studio.missing then
          table.insert(names, ("%s: Periphon %s%s (Periphon)"):format(format, plugin, class))
        end
      end
    end
  end
  return names
end

--- "Sweep:17>out:1" for each channel of each send, and of each track that feeds the master.
local function wires(project)
  local found = {}
  local function wire(track, from, destination, to, count)
    for channel = 1, count do
      assert(from + channel <= track.attributes.I_NCHAN, "a send takes channels that are not there")
      table.insert(found, ("%s:%d>%s:%d"):format(track.name, from + channel, destination, to + channel))
    end
  end
  for index = 2, #project.tracks do
    local track = project.tracks[index]
    for category = 0, 1 do
      for _, send in ipairs(track.sends[category]) do
        local width = send.I_SRCCHAN >> 10
        assert((width == 1) == (send.I_DSTCHAN & 1024 ~= 0), "only a mono source is mixed to mono")
        local count = width == 0 and 2 or width == 1 and 1 or 2 * width
        local destination = send.destination and send.destination.name or "out"
        wire(track, send.I_SRCCHAN & 1023, destination, send.I_DSTCHAN & 1023, count)
      end
    end
    if track.attributes.B_MAINSEND == 1 then
      local count = track.attributes.C_MAINSEND_NCH
      wire(track, 0, "master", 0, count == 0 and track.attributes.I_NCHAN or count)
    end
  end
  return table.concat(found, " ")
end

--- Runs the script in a project that has one track already, and returns the project. The user gives
--- `replies` and then cancels. `studio` says what is installed, and what goes wrong.
return function(script, replies, studio)
  local project = { tracks = { new_track("Older") }, open_blocks = 0, undo_steps = 0 }
  local tracks, names, asked = project.tracks, installed(studio), 0
  local function open(count) project.open_blocks = project.open_blocks + count end
  local api = {}

  function api.GetUserInputs(_, count, labels, defaults)
    for _, list in ipairs({ labels, defaults }) do assert(select(2, list:gsub(",", "")) == count - 1) end
    asked = asked + 1
    return replies[asked] ~= nil, replies[asked]
  end
  function api.MB(message) project.message = message end
  function api.GetNumAudioInputs() return studio.device_channels or 16 end
  function api.GetNumAudioOutputs() return studio.device_channels or 16 end
  function api.Undo_BeginBlock2() open(1) end
  function api.Undo_EndBlock2()
    open(-1)
    project.undo_steps = project.undo_steps + 1
  end
  function api.PreventUIRefresh(count) open(count) end
  function api.TrackList_AdjustWindows() end

  function api.CountTracks() return #tracks end
  function api.GetTrack(_, index) return tracks[index + 1] end
  function api.InsertTrackAtIndex(index) table.insert(tracks, index + 1, new_track("")) end
  function api.DeleteTrack(track) assert(table.remove(tracks) == track) end
  function api.GetSetMediaTrackInfo_String(track, _, name) track.name = name end
  function api.SetMediaTrackInfo_Value(track, name, value)
    if name == "I_RECARM" and value == 1 then project.wires_when_armed = wires(project) end
    return set_known(track.attributes, name, value)
  end

  function api.CreateTrackSend(track, destination)
    if studio.refuses_sends then return -1 end
    local sends, send = track.sends[destination and 0 or 1], copy(SEND_DEFAULTS)
    send.destination = destination
    table.insert(sends, send)
    return #sends - 1
  end
  function api.SetTrackSendInfo_Value(track, category, index, name, value)
    return set_known(track.sends[category][index + 1], name, value)
  end

  function api.EnumInstalledFX(index) return names[index + 1] ~= nil, names[index + 1] end
  function api.TrackFX_AddByName(track, name)
    if studio.broken and name:find(studio.broken) then return -1 end
    if studio.loose and name:find(studio.loose) then name = name:gsub(" %(", " Wide (") end
    table.insert(track.plugins, { name = name, pins = {} })
    return #track.plugins - 1
  end
  function api.TrackFX_GetFXName(track, slot) return true, track.plugins[slot + 1].name end
  function api.TrackFX_Delete(track, slot) table.remove(track.plugins, slot + 1) end
  function api.TrackFX_SetPinMappings(track, slot, is_output, pin, mask)
    if is_output == 1 and not studio.ignores_pins then track.plugins[slot + 1].pins[pin] = mask end
  end
  function api.TrackFX_GetPinMappings(track, slot, _, pin)
    local mask = track.plugins[slot + 1].pins[pin] or 1 << pin
    return string.unpack("i4", string.pack("I4", mask)), 0
  end

  assert(loadfile(script, "t", setmetatable({ reaper = api }, { __index = _G })))()
  assert(project.open_blocks == 0 and project.undo_steps <= 1, "the job is not one undo step")
  project.wires = wires(project)
  return project
end
