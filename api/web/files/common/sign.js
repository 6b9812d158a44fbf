// The newest news of the sign, for the parts of the page that read it when a button is pressed.

/** The daemon's status, and what its feed adds for this page. */
export const sign = {
  status: { panel: { color: "rgb" }, layers: [], pages: [], notices: [], values: [], timers: [], presets: [] },
  extras: { icons: [], undoable: [] },
};

export const namesOf = (things) => things.map(({ name }) => name);
