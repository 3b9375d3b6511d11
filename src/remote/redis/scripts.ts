// Each script names all of its keys, so Redis checks the user's rights to them before anything is written.

/** With a second key, `revision` counts the versions that the document has had, and `isCounted` is whether that key knows. */
const CURRENT = `
local text = redis.call('GET', KEYS[1])
local version = text and redis.sha1hex(text) or ''
local revision, isCounted, hasCounter = 0, true, false
if KEYS[2] then
  local count, counted = string.match(redis.call('GET', KEYS[2]) or '', '^(%d+) (%x*)$')
  hasCounter, isCounted = count ~= nil, (counted or '') == version
  revision = tonumber(count or 0) + (isCounted and 0 or 1)
end`

/** Neither an unchanged document nor one that is too large crosses the network. A replica cannot count, and still reads. */
export const READ = `
if redis.call('STRLEN', KEYS[1]) > tonumber(ARGV[2]) then return {'large'} end ${CURRENT}
if not isCounted and (hasCounter or ARGV[3] == 'watching') then redis.pcall('SET', KEYS[2], revision .. ' ' .. version) end
if not text then return {'absent', revision} end
if version == ARGV[1] then return {'same', revision, version} end
return {'found', revision, version, text}`

/** WATCH belongs to a connection, and the user's is shared. A user who may not publish still saves: polls find it. */
export const SWAP = `${CURRENT}
if version ~= ARGV[1] or (KEYS[2] and revision ~= tonumber(ARGV[4])) then return 0 end
redis.call('SET', KEYS[1], ARGV[2], 'KEEPTTL')
if KEYS[2] then redis.call('SET', KEYS[2], ARGV[5] .. ' ' .. redis.sha1hex(ARGV[2])) end
if KEYS[3] then redis.call('SET', KEYS[3], ARGV[6]) end
redis.pcall('PUBLISH', ARGV[3], 'changed')
return 1`

export const READ_HISTORY = `
local count = string.match(redis.call('GET', KEYS[2]) or '', '^%d+')
return {tonumber(count or 0), redis.call('GET', KEYS[3])}`

// The server's clock is the only one that all processes share.
const NOW = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)`

/** The keys are a hash of reports, and their ids by when they expire. Each call also clears away some of the dead. */
export const REPORT = `${NOW}
for _, id in ipairs(redis.call('ZRANGEBYSCORE', KEYS[2], '-inf', now, 'LIMIT', 0, 10)) do
  redis.call('HDEL', KEYS[1], id)
  redis.call('ZREM', KEYS[2], id)
end
redis.call('HSET', KEYS[1], ARGV[1], string.format('%.0f ', now) .. ARGV[2])
redis.call('ZADD', KEYS[2], string.format('%.0f', now + ARGV[3]), ARGV[1])
local last = redis.call('ZREVRANGE', KEYS[2], 0, 0, 'WITHSCORES')[2]
redis.call('PEXPIREAT', KEYS[1], last)
redis.call('PEXPIREAT', KEYS[2], last)`

export const WITHDRAW = `
redis.call('HDEL', KEYS[1], ARGV[1])
redis.call('ZREM', KEYS[2], ARGV[1])`

export const LIST = `${NOW}
local reports = {}
for _, id in ipairs(redis.call('ZRANGEBYSCORE', KEYS[2], now, '+inf')) do
  reports[#reports + 1] = id .. ' ' .. (redis.call('HGET', KEYS[1], id) or '')
end
return reports`
