import type { Issue } from '../../report/issue.js'
import { maskUrls } from '../../report/mask.js'
import { wantedOf } from './keywords.js'
import { admitDefault } from './large-integers.js'
import type { Library } from './library.js'
import { conditionalsOf, type Node, present, type Subschema } from './node.js'

/** Follows schemas to all that they use, finds the faults that would trip the validator, and rewrites vcon's forms. */
export class Inspection {
  readonly faults: Issue[] = []
  readonly seen = new Set<Node>()
  /** What `required: true` or `false` said of a node. */
  private readonly flags = new Map<Subschema | undefined, boolean>()

  constructor(private readonly library: Library) {}

  inspect(root: Subschema): void {
    const waiting = [root]
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) this.visit(next, [], waiting)
    if (this.faults.length === 0 && this.flags.size > 0) this.liftRequired()
    if (this.faults.length === 0) for (const node of this.seen) admitDefault(node.default, node, this.library.resolve)
  }

  /** `outer` are the nodes that led here with no step into the value, so meeting one again is a loop. */
  private visit(node: Subschema, outer: readonly Node[], waiting: Subschema[]): void {
    if (typeof node === 'boolean') return
    if (outer.includes(node))
      this.faults.push(this.library.fault(outer.at(-1) as Node, '$ref', 'refers to itself without end'))
    if (this.seen.has(node)) return
    this.seen.add(node)
    if (!this.hasSoundKeywords(node)) return
    if (typeof node.required === 'boolean') {
      this.flags.set(node, node.required)
      delete node.required
    }
    if (node.type?.includes('any')) delete node.type

    // Most nodes hold no others, and this is on the way to the first value.
    if (!Object.keys(node).some((keyword) => NESTING.has(keyword))) return
    const { allOf = [], anyOf = [], oneOf = [] } = node
    const alongside = [this.targetOf(node), node.not, node.if, ...allOf, ...anyOf, ...oneOf, ...conditionalsOf(node)]
    for (const child of present(alongside)) this.visit(child, [...outer, node], waiting)
    const inside = [
      ...Object.values(node.properties ?? {}),
      ...Object.values(node.patternProperties ?? {}),
      ...(INSIDE.flatMap((keyword) => node[keyword] ?? []) as Subschema[]),
    ]
    for (const child of inside.reverse()) waiting.push(child)
  }

  private hasSoundKeywords(node: Node): boolean {
    const before = this.faults.length
    for (const keyword of Object.keys(node)) {
      const wanted = wantedOf(keyword, node[keyword])
      if (wanted) this.faults.push(this.library.fault(node, keyword, `has a bad ${keyword}: expected ${wanted}`))
    }
    return this.faults.length === before
  }

  private targetOf(node: Node): Subschema | undefined {
    if (node.$ref === undefined) return undefined
    // The validator takes an empty reference for none.
    if (node.$ref === '')
      Object.defineProperty(node, '__absolute_ref__', { value: String(node.__absolute_uri__).split('#')[0] })
    const target = this.library.resolve(node)
    if (target !== undefined) return target
    const hint = /^https?:/.test(node.$ref) ? 'nothing is fetched: give that document in the refs option' : undefined
    this.faults.push(this.library.fault(node, '$ref', `has a $ref to ${maskUrls(node.$ref)}, which is not there`, hint))
    return undefined
  }

  /** Moves each `required: true` into its parent's list. That makes the parent required too, unless it says otherwise. */
  private liftRequired(): void {
    const flagOf = (node: Subschema | undefined): boolean | undefined =>
      this.flags.get(node) ?? (typeof node === 'object' && node.$ref ? flagOf(this.library.resolve(node)) : undefined)
    for (let isChanged = true; isChanged; ) {
      isChanged = false
      for (const node of this.seen) {
        for (const [key, child] of Object.entries(node.properties ?? {})) {
          if (!flagOf(child) || node.required?.includes(key)) continue
          node.required = [...(node.required ?? []), key]
          if (!this.flags.has(node)) this.flags.set(node, true)
          isChanged = true
        }
      }
    }
  }
}

const INSIDE =
  'additionalProperties unevaluatedProperties propertyNames prefixItems items additionalItems unevaluatedItems contains'.split(
    ' ',
  )
const NESTING = new Set([
  ...INSIDE,
  ...'properties patternProperties $ref not if allOf anyOf oneOf dependencies dependentSchemas'.split(' '),
])
