export default {
  output: 'standalone',
  outputFileTracingIncludes: { '/*': ['./config/{default,production}.*'] },
}
