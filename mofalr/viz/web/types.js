// The shapes of what Python sends: see playback/scene.py and playback/recording.py.

/** @typedef {number[]} Point */
/** @typedef {number[][]} Box A pair [low, high] for each axis. */
/** @typedef {Record<string, Point[]>} Groups Points by their role. */
/** @typedef {{ data: any[], layout: any }} PlotlyFigure */
/** @typedef {{ from: number, to: number, phase: number }} Leg Two frames, and how far from one to the other. */

/**
 * One generation. `F` has objectives and `X` variables, row after row: the population, the archive, `helped`, the leader.
 * @typedef {object} Frame
 * @property {number} generation
 * @property {number} evaluations
 * @property {number | null} score
 * @property {number} [floor] the best possible score
 * @property {number} archived how many rows the archive has
 * @property {Record<string, Box>} boxes by view
 * @property {Float32Array} F
 * @property {Float32Array} [X] with two variables only
 * @property {Uint8Array} moves for each firefly, an index into the scene's `moves`
 * @property {Uint16Array} mutated the fireflies whose mutant was kept
 * @property {Uint16Array} restarted those that began at an archive member
 * @property {Float32Array} viaF where the moves of `restarted` began, and then where those of `mutated` ended
 * @property {Float32Array} [viaX]
 * @property {Record<string, number>} [helped] by role, how many further rows there are, such as repair steps
 * @property {Record<string, number[]>} [marked] by role, the fireflies that have a further mark
 * @property {Record<string, number>} [shares] of the moves made, by their kind
 * @property {Record<string, number>} [supplied] new archive members so far, by operator
 */

/**
 * One way of looking at a frame.
 * @typedef {object} Space
 * @property {"F" | "X"} array
 * @property {number} width of a row of that array
 * @property {number[]} axes the columns that are drawn
 * @property {PlotlyFigure} figure
 * @property {string} about
 * @property {Box} [box] if the view is fixed
 * @property {Many} [many] if the axes are parallel
 */

/**
 * What a space of more than three objectives needs besides.
 * @typedef {object} Many
 * @property {string[]} names as plain text
 * @property {string[]} titles for Plotly
 * @property {Point[] | null} band the front's least and greatest values
 * @property {Point[]} overlay
 * @property {Point[][]} still the points of the first traces of a scatter plot
 * @property {Record<number, PlotlyFigure>} scatters by their number of axes
 */

/** @typedef {{ token: string, name: string, colour: string, glides: boolean }} Run */

/** @typedef {{ name: string, size: number }} Room What holds a run's result, such as "an archive of 10". */

/**
 * The run before the visitor's last change.
 * @typedef {object} Previous
 * @property {string} change
 * @property {[number, number | null][]} curve evaluations and score
 * @property {boolean} isComplete
 * @property {number | null} target
 * @property {number | null} floor its best possible IGD
 * @property {{ before: Room, now: Room }} rooms
 */

/**
 * @typedef {object} Scene
 * @property {string} key the view is kept while this stays the same
 * @property {string} title
 * @property {string} note
 * @property {number} around pixels that the rest of the page needs
 * @property {number} start evaluations
 * @property {number} budget
 * @property {number} seconds of play
 * @property {number} tick evaluations in a step, when several runs play
 * @property {"IGD" | "Hypervolume"} measure
 * @property {string} measureTip what the measure means
 * @property {Record<string, string>} tips the legend's tooltips, by label
 * @property {string[]} moves
 * @property {string[]} rare the roles that the legend folds away
 * @property {string} switchedOff such as "Mutation off"
 * @property {Box | null} overlayBox around an uploaded front
 * @property {Run[]} runs
 * @property {Space[]} spaces
 * @property {Record<string, Record<string, string>>} [stored] an offline player's streams, by token and name
 * @property {PlotlyFigure} curve
 * @property {Previous | null} previous
 * @property {PlotlyFigure[] | null} modes
 * @property {(PlotlyFigure & { count: number }) | null} variables
 * @property {number} fireflies how many can be explained
 */

export {};
