'use client'
import { useState } from 'react'
import { readPublic } from 'varve/client'
import type definition from '../varve.config'

export function Banner() {
  const { banner, apiUrl } = readPublic<typeof definition>()
  const [isOpen, setOpen] = useState(false)
  return (
    <header>
      <h1>{banner}</h1>
      <button type="button" onClick={() => setOpen(true)}>
        {isOpen ? apiUrl : 'Show the API'}
      </button>
    </header>
  )
}
