/** The id of the element that holds the public values. On the server, it names the global symbol that holds its text. */
export const PUBLIC_ID = 'varve-public'
