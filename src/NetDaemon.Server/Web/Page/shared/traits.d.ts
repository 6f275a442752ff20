// The daemon writes traits.js from its own table; see PageTraits.cs.
export const allTraits: Api.Traits[];
