// A program that was written for dotenv. It knows nothing of Varve: copy .env.example to .env, and run `npm start`.
const { PORT, SMTP_URL, VERBOSE, RETRY_AFTER, SUPPORT_PHONE, ADMINS } = process.env

console.log(`port ${Number(PORT)}, mail through ${new URL(SMTP_URL).host}`)
if (VERBOSE === '1') console.log(`retry after ${RETRY_AFTER}, then call ${SUPPORT_PHONE} and ${ADMINS.split(',')[0]}`)
