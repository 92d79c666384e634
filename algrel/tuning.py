"""The constants that tune speed: where one method gives way to another, and how hard each tries.

Any sensible values give right answers, though another order of variables or vertices may write a
formula differently or round a float differently. Code reads a constant when it uses it, so a test
can patch it. `python -m tests.benchmarks.tuning GROUP` times the job that a group names, with each
constant lower and higher.
"""

# Diagrams


class Merging:
    """How the equal states of a layer are found. Job: `layers`."""

    MANY_TO_PACK = 2000  # states; from here on, keys are gathered in 32-bit words
    FEW_TO_SORT = 500  # states; up to here, argsort beats keys that carry their positions
    SPARE_HASH_BITS = 4  # bits that a short hash must have beyond those of the number of pairs


class VariableOrders:
    """Which orders are tried for a list of generators, and which wins. Job: `paths`."""

    OPENING = 0.25  # generators finished; what it counts against a variable that it begins one
    CHAIN_LIKE = 2  # generators for each variable; up to here, the closing order goes first
    PATH_LIKE = 0.2  # share of the variables in a generator; above it, splitting may go first
    CHEAP = 2_000_000  # variables squared times generators: a splitting order in milliseconds
    # An order's price is in pairs of an automaton's states.
    PAIRS_PER_VARIABLE = 150  # pairs; what any attempt spends in numpy's calls
    CLOSING_PER_PAIR = 10  # variables times generators, for each pair
    SPLITTING_PER_PAIR = 100  # variables squared times generators, for each pair
    # Random generators have an automaton at least as wide as the lower of two lines.
    FIRST_SLOPE = 0.55  # states for each generator
    SECOND_SLOPE = 0.3  # states for each generator
    SECOND_OFFSET = 16  # states
    FEW_STATES = 20  # states; an automaton so narrow is never taken for random
    LONG = 0.11  # share of the variables in a generator; nor are shorter generators


class Lists:
    """Whether a list's diagram is built by unions or by bit vectors. Job: `lists`."""

    MOST_PAIRS = 50_000_000  # pairs of states in a layer; past this, unions cost less
    FEW_PAIRS = 250  # pairs to a layer; with fewer, unions may end before numpy's calls would
    FEW_STEPS = 150  # steps to a layer, for that attempt
    FOLDS = 30  # generators for each state; with more, unions can rescue the bit vectors
    FEW_NODES = 8_000_000  # nodes of bit vectors, before that rescue


class Descent:
    """When listing generators by descent gives way to a diagram of them. Job: `duals`."""

    NARROW = 12  # nodes to a layer; with fewer, numpy's calls alone cost more
    CELLS_PER_NODE = 600  # cells of prefixes for each node of the diagram, before it gives up


class Transversals:
    """When the dual of a list is searched for, and not read from a diagram. Job: `duals`."""

    BATCH = 300_000  # words of generators in one batch of the search
    FIRST_NODES = 600_000  # nodes of the budget, for a diagram before anything is estimated
    NODES_PER_TERM = 3  # the ratio of those two budgets, in such an attempt
    SMALL = 50_000  # nodes; a diagram of no more is taken at once
    WORDS_PER_NODE = 90  # words of the search's work that take as long as a node, in all
    MOST_ITEMS = 512  # powers of the variables; with more, the diagram is the only way
    SAMPLE = 64  # sets of each size, from which its work is estimated


class Circuits:
    """The effort spent on rewriting a circuit, and on each of its two builders. Job: `trees`."""

    REWRITINGS = 8  # rounds, at most
    MOST_SHARED = 10_000  # nodes, for absorption; every gate holds two sets of them
    FIRST_STEPS = 6_000  # steps of the first attempt, besides those for its inputs
    STEPS_PER_INPUT = 5  # steps for each input of a gate
    # A step takes as long as 25 nodes of the budget; the machine gets more time, since it is the
    # likelier to finish a large module.
    EFFORTS = ((1, 250), (8, 1000), (32, 4000))  # each attempt's steps and nodes, per first step
    RIVALS = 2  # orders in which machines run side by side
    LEAD = 150_000  # states that each of those may make before the next one starts
    NEARLY_ALL = 0.93  # share of the gates; the rest are the last gates
    LAST = 4  # times the attempt's steps, for the last gates
    MACHINE_GATES = 5000  # unrolled gates; with more, the machine is not tried


class GateOrders:
    """Which orders are tried for a module of a circuit, and which wins. Job: `trees`."""

    FEW_LEAVES = 10  # leaves; with fewer, one order is enough
    BITS_PER_GATE = 0.3  # bits that a layer remembers for each open gate, in an estimate
    EASY = 9  # bits of the estimate; below this, no dearer order is sought
    MARGIN = 0.15  # bits, by which a dearer order must promise more
    MOST_PAIRS = 300_000  # pairs of inputs of one gate, in all, for the dearer orders
    ROUNDS = 20  # rounds of the placement by gravity
    TRIAL_STATES = 64  # states to a layer, in the small run that tests an order
    CLEARLY = 0.75  # share of the first order's overflow, below which another takes its place


class Folds:
    """Batches and scales, in passes over a diagram or a calculation. Job: `values`."""

    CELLS = 4_000_000  # floats held at once while sweeping an array of values
    PRODUCTS_PER_CELL = 8  # products of a calculation, for each value that it holds at once
    OBJECTS = 20_000  # long numbers or polynomials that are made before they are added up
    THIN = 500  # operations on words to a layer; with fewer, it is the calls to numpy that cost


class Sums:
    """How the distribution of a sum of independent parts is found. Job: `totals`."""

    SPARSE = 16  # span for each value; a wider sum is not worth a convolution
    MOST_BITS = 1 << 24  # span of the totals that are held as the bits of one integer
    MOST_TOTALS = 1 << 21  # totals of the last weights, which meet the first in the middle
    SHIFTED = 1_000_000  # masses in the shifted copies that are merged at once


# Graphs


class Sweeps:
    """The search for an order in which to sweep a network. Job: `sweeps`."""

    GROWTH = 3.3  # factor on the states, for each vertex on the frontier
    BORDER = 0.15  # vertices on the frontier; what one next to it costs
    SPARE_WIDTH = 5  # vertices past the budget of width, where the search gives an order up
    MOST_SEARCHED = 20_000  # vertices; the search holds a set of them for each
    FEW_STATES = 150  # states for each vertex; with fewer, breadth first will do for a value
    MANY_STATES = 1000  # states for each vertex; with more, an order by blocks is tried too
    SMALL_BLOCK = 3  # vertices; a block with no more is not searched
    STARTS = 64  # vertices, spread over the graph, at which a search may begin
    FIRST_BEAM = 2  # partial orders
    BEAM_GROWTH = 3  # factor on the beam, from one search to the next
    WIDEST_BEAM = 500  # partial orders
    STATES_PER_TRIAL = 300  # states of the sweep for each vertex last tried, to search again
    MOST_TRIALS = 200_000  # vertices tried in one search, after which no wider one follows
    HOPELESS = 1e12  # states; no better order will bring that within reach
    HOPELESS_TRIALS = 20_000  # vertices tried: MOST_TRIALS for such a network


class Eliminations:
    """The search for an order of elimination, and how its parts are joined. Job: `eliminations`."""

    GROWTH = 3.0  # factor on the states, for each vertex on a boundary
    CROWD = 20  # neighbours; with more, they are all taken for strangers
    SLACK = 2  # vertices; by so much, another way to break ties may be narrower
    MOST_TRIES = 40  # orders
    PAIRS_PER_LINK = 100  # pairs that elimination handles while a try spends its time on a link
    MOST_SPENT = 4_000_000  # pairs; the search takes no longer than so many would
    BATCH = 40_000  # pairs whose states fit in the processor's cache
    FEW_PAIRS = 5000  # pairs; a join with no more is finished in one step
    PAIRS_PER_STATE = 4  # pairs for each state of its first part; likewise


class VertexSubsets:
    """When the recursion over subsets of vertices is offered, and at what price. Job: `dense`."""

    FEW_VERTICES = 18  # vertices; up to here, it always is
    DENSE = 4  # links for each vertex; from here on, many vertices may be interchangeable
    PRODUCTS_PER_PAIR = 2  # products in the time that elimination tries a pair


# The choice of a route. A cost is in pairs of states that elimination tries.


class NetworkCosts:
    """What each route of a network is foreseen to cost. Job: `routes`."""

    NODES_PER_PAIR = 4  # nodes of a diagram, or states of a sweep, in the time of a pair
    FEW_TERMINALS = 3  # terminals; a sweep of the core keeps so few for late
    MARKINGS = 3  # factor on its states, for the blocks that may hold them
    TINY = 12  # links; with no more, even floats take the diagram, which rounds last
    FEW_LINKS = 30  # links; with fewer, neither elimination nor subsets is tried
    SHORT = 200  # links; with no more, the sweep is planned before its rivals
    CHEAP = 4500  # pairs for each link; then a sweep that costs less has no rival planned
    PAIRS_PER_LINK = 1000  # pairs for each link; what numpy's calls cost on any route
    SEARCH_SHARE = 0.25  # share of a sweep's cost that the search for an elimination may take
    SEARCH_PER_LINK = 8  # pairs for each link squared; the search for a sweep
    MOST_SEARCH = 5000  # pairs for each link; the most that this search takes


class Levels:
    """When all levels are taken in one pass, and how blocks are combined. Job: `levels`."""

    FEW = 8  # levels; with fewer, each has its diagram
    LONG_SUM = 40  # values of a sum; with more, one pass beats even the diagram of one level
    FEW_DIAGRAMS = 200  # levels; with no more, their diagrams are tried if the pass is refused
    FEW_CASES = 64  # states of shared components; with more, a short block takes its diagrams
    QUICK = 5000  # pairs; up to this cost, the command prints decimals from fractions


# Enclosures. A unit of effort is one state to a layer of a machine that forgets.


class Efforts:
    """How an enclosure shares its time among exact routes and rising trials. Job: `enclosures`."""

    FIRST_NODES = 1_500_000  # nodes for an exact route, before any trial
    FIRST_STEPS = 60_000  # steps, likewise
    FIRST_TERMS = 2_000_000  # terms, likewise
    FIRST_SECONDS = 4.0  # seconds, likewise
    FRACTIONS_SHARE = 1 / 3  # share of the time left, for that attempt in fractions
    BALLS_SHARE = 1 / 4  # share of the time left, for that attempt in balls
    PATIENCE = 2.0  # seconds of trials, before an exact route is given a second chance
    SECOND_SHARE = 1 / 8  # share of the time left, for that chance
    LATER_NODES = 12_000_000  # nodes for an exact route, at that chance and after the trials
    LATER_STEPS = 2_500_000  # steps, likewise
    FIRST = 16  # effort
    RACING = 1000  # effort; up to here, several trials may still be in the race
    RACING_GROWTH = 4  # factor on the effort, during the race
    USUAL_GROWTH = 2  # factor on the effort: the least after the race, while there is time
    LEAST_GROWTH = 1.4  # factor on the effort; with time for less, the trials end
    MOST_GROWTH = 12  # factor on the effort
    OVERSHOOT = 1.5  # factor on the effort that is foreseen to give the digits
    STALLED = 0.1  # digits gained for a tenfold effort; with fewer, nothing is foreseen
    RUN_SHARE = 0.7  # share of the time left, for the next trial


class NetworkTrials:
    """Which trials race to enclose a network, and what each keeps. Job: `network_enclosures`."""

    TIME_PER_SEARCH = 60  # times a search for a sweep's order, that must be left for a wider one
    ORDERS = 3  # orders of elimination in the race
    WIDEST_ELIMINATION = 30  # vertices on a boundary
    WIDEST_PARTITIONS = 2000  # vertices on the frontier
    WIDE = 35  # vertices on the frontier; beyond this, a corridor may do better than the whole
    FEW_TARGETS = 20  # terminals besides the source; with more, there is no corridor
    CORRIDOR_SLOPE = 1.5  # vertices of a corridor's width, for each bit of effort
    CORRIDOR_GROWTH = 1.3  # factor on a corridor's vertices, at each step
    WIDE_FLOW = 8  # vertices on a flow's frontier; beyond this, a corridor is tried too
    WIDEST_FLOW = 13  # vertices; a state of a flow holds 2 to this power of cuts
    FLOW_SLOPE = 0.6  # vertices of a flow's corridor, for each bit of effort
    # Elimination keeps more than a sweep: few joins are large, where most layers are.
    STATES = 8  # states of a part, for each unit of effort
    PAIRS = 64  # pairs of a join, for each unit of effort
    FEW_PAIRS = 256  # pairs; joins up to this size recur, and are kept
    TOLERANCE = 0.05  # natural logarithm; how closely the least chance of a kept pair is found


class GateTrials:
    """Which modules of a circuit are solved, and which are enclosed. Job: `tree_enclosures`."""

    EXACT_STEPS = 60_000  # steps, for a module's exact diagram
    EXACT_NODES = 2_000_000  # nodes, likewise
    MOST_GATES = 200_000  # unrolled gates; with more, no machine is tried
    PART_NODES = 200_000  # nodes and steps, for the diagram of a system inside blocks
    BATCH = 8000  # states whose ceilings are found at once; each gate has an array of them


class ListTrials:
    """How many of a list's generators an enclosure follows. Job: `list_enclosures`."""

    GENERATORS = 128  # generators, for each unit of effort
    MOST_CELLS = 30_000_000  # generators times variables
    TOTALS = 16  # totals of a weighted vote, for each unit of effort


# Algebra


class Divisors:
    """How listed monomials are compared with each other. Job: `products`."""

    PAIRWISE = 30_000  # generators; up to here, comparing them in pairs is quicker than a diagram
    FEW_LOOKUPS = 100  # generators; so few are looked up in a diagram one by one
    FEW_ENTRIES = 2_000_000  # pairs of exponents; so many are compared with no ranking of columns
    FEW_PAIRS = 4_000_000  # pairs of monomials; a job with no more is not halved
    FEW_VECTORS = 1000  # vectors; nor is a job with no more of these
    SAMPLE = 200  # monomials on each side, from which the halving is chosen
    LEAST_SPARED = 0.03  # share of the pairs that a halving must spare
    MOST_VECTORS = 30_000  # vectors that are compared at once
    MOST_GENERATORS = 4096  # generators that are compared at once, as bits


class PivotTrees:
    """How a Mayer-Vietoris tree is built and counted. Job: `bounds`."""

    MOST_ORDERED = 30_000  # generators; past this, choosing an order costs more than it saves
    FEW_GENERATORS = 64  # generators; up to here, comparing quotients in pairs is quicker
    CACHED_QUOTIENTS = 100_000  # quotients whose multiples are remembered
    LONG_BITS = 5000  # bits; from here on, FLINT multiplies quicker than Python


class BettiNumbers:
    """When Betti numbers come from a splitting, and how homology is found. Job: `betti`."""

    FEW_GENERATORS = 10  # generators; their tree is quicker than any diagram
    FIRST_NODES = 2_000_000  # nodes for the diagram, before the summands are listed instead
    NODES_PER_GENERATOR = 1000  # nodes more, for each generator
    FIRST_STEPS = 50_000  # steps for a proof of minimality, before the summands are listed instead
    STEPS_PER_GENERATOR = 300  # steps more, for each generator
    FEW_VERTICES = 12  # vertices; pairing off all their faces is quicker than shrinking the complex
    FEW_FACES = 16  # faces; fewer are read off an int quicker than by numpy


class Formulas:
    """How long the search for a shorter formula may take. Job: `formulas`."""

    MODULE_EFFORT = 600_000  # visits to cases, for all the modules of a diagram
    LEAST_PASSES = 8  # passes over the cases; with effort left for fewer, no module is sought
    FEW_PIVOTS = 12  # pivots; with so few, every module is found
    SEARCH_EFFORT = 60_000  # visits; while fewer have been spent, other first pivots are tried
    MOST_SEARCHED_PIVOTS = 8  # pivots of a part in which they are tried
    MOST_SEARCHED_CASES = 40  # cases, likewise
    # A costlier sum over roots stays as it is, for more substitutions or for `evalf`.
    ROOT_SUM_COST = 5000  # the exponent, times the degree cubed for each symbol


# Time


class Absorption:
    """How the joint chain of repaired components is found and solved. Job: `first_failures`."""

    SYMMETRY_STEPS = 1_000_000  # steps, to prove components interchangeable
    BLOCK = 192  # states that are eliminated at once, in floats
    STEP = 8000  # rates; what a product with a sparse matrix spends in scipy's calls
    DENSE = 20  # multiplications in a dense product, for each one in a sparse


class Designs:
    """The effort of the search for the best design. Job: `designs`."""

    FIRST_WIDTH = 16  # designs that go on from each stage, in the first pass
    FIRST_WORK = 4_000_000  # operations on the tables of its bounds
    GROWTH = 8  # of the width, from each pass to the next
    WORK_GROWTH = 12  # of the work, at every second pass
    ROUGH_STEPS = 5  # steps for each stage, in the tables that choose the mixtures
    ENDING_WORK = 40  # operations for each cell of an assignment's endings
    MANY_FILLINGS = 200  # ways to fill a place with so many units; more are sifted
    REFINEMENTS = 2  # times that the tables grow
    STEPS_EACH = 100  # steps of a table for each stage; finer ones bound little better
    MIXTURES = 6  # parts into which two budgets share an axis
    GRIDS = 3  # tables that are kept, of those
    FEW_OPTIONS = 12  # options; more are sifted again once their costs are rounded
    PRICES = 16  # sets of prices that are tried at once, and that bound a chain
    PRICE_ROUNDS = 18  # rounds of those trials
    SLICE = 400_000  # cells of the designs that are made at once
    FEW_DESIGNS = 32  # partial designs; so few are not sifted
    RIVALS = 128  # designs that each partial design is held against
    OPTION_RIVALS = 2000  # and each option
    PART_CELLS = 100_000  # cells at a stage; a part that needs more does not become one stage
    FRONT_CELLS = 2_000_000  # the same, for a whole trade-off without a search
    COST_STEPS = 4096  # into which quick passes cut the costs, on the way to a target
    SHORT_CHAIN = 30  # parts in series; more are put in the order of their regrets
    RACED_PASSES = 2  # passes after the first in which two orders of the variables compete
    REORDER_STEPS = 100_000  # steps to put the diagram in the second order
    SWELLING = 4  # how many times larger it may be then
    LARGE_COURSE = 3000  # nodes; from here on, a greedy design is the first to beat
    GREEDY_ROUNDS = 40  # rounds of its changes
    SMALL_COURSE = 1000  # nodes; a smaller diagram counts as so large
