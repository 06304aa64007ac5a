// Puts the network on a grid. A transducer's column is the longest path to it from IN, and a qualifier's branch is a
// block of cells below the path that it qualifies. An edge that skips columns gets a lane of cells to itself.
//
//   IN  CH(a)  VC  SP  ─────────────  JO  CH(c)  OU
//                     [CH(b)  VF  VD]

// The plan's edges, and a link to each owner that no edge joins to what it owns.
function edgesOf(transducers) {
  const edges = transducers.flatMap(({out}, from) => out.map(({to, role}) => ({from, to, role})));
  const joined = new Set(edges.map(({from, to}) => `${from} ${to}`));
  transducers.forEach(({owner, label}, id) => {
    if (owner === null || joined.has(`${id} ${owner}`)) return;
    // A split's owner is where its variables come from, which the branch's label already says.
    if (label !== "SP") edges.push({from: id, to: owner, role: "owner"});
  });
  return edges;
}

class Grid {
  taken = new Set();
  height = 0;

  isFree(first, last, row, height = 1) {
    for (let r = row; r < row + height; ++r) {
      for (let c = first; c <= last; ++c) if (this.taken.has(`${c} ${r}`)) return false;
    }
    return true;
  }

  // Takes the first free block of columns first to last that is at or below `row`, and returns its row.
  take(first, last, row, height = 1) {
    while (!this.isFree(first, last, row, height)) ++row;
    for (let r = row; r < row + height; ++r) {
      for (let c = first; c <= last; ++c) this.taken.add(`${c} ${r}`);
    }
    this.height = Math.max(this.height, row + height);
    return row;
  }
}

// Rows are relative to the branch of `qualifier`, which is null for the whole network.
function placeBranch(qualifier, nodes) {
  const grid = new Grid();
  const own = nodes.filter((node) => node.qualifier === qualifier);
  const branch = {qualifier, members: [...own], lanes: [], inner: [], nesting: 0};
  for (const node of own) {
    const rows = node.entering.filter((edge) => own.includes(nodes[edge.from]))
        .map((edge) => edge.lane ?? nodes[edge.from].row);
    node.row = grid.take(node.column, node.column, rows.length ? Math.min(...rows) : 0);
    for (const edge of node.leaving) {
      const target = nodes[edge.to];
      const entersBranch = target.qualifier !== qualifier && edge.role !== "determination";
      if (entersBranch || target.column - node.column < 2) continue;
      edge.lane = grid.take(node.column + 1, target.column - 1, node.row);
      branch.lanes.push(edge);
    }
  }
  for (const creator of own.filter(({id}) => nodes.some((node) => node.qualifier === id))) {
    const inner = placeBranch(creator.id, nodes);
    // The labels of nested branches pile up below their last row, and need one more.
    const top = grid.take(inner.first, inner.last, creator.row + 1, inner.height + Math.min(inner.nesting, 1));
    for (const node of inner.members) node.row += top;
    for (const edge of inner.lanes) edge.lane += top;
    for (const block of [inner, ...inner.inner]) block.row += top;
    branch.members.push(...inner.members);
    branch.lanes.push(...inner.lanes);
    branch.inner.push(inner, ...inner.inner);
    branch.nesting = Math.max(branch.nesting, inner.nesting + 1);
  }
  const columns = branch.members.map((node) => node.column);
  return {...branch, row: 0, height: grid.height, first: Math.min(...columns), last: Math.max(...columns)};
}

function layOut(transducers) {
  const nodes = transducers.map((transducer, id) => ({...transducer, id, column: 0, entering: [], leaving: []}));
  const edges = edgesOf(transducers);
  for (const edge of edges.filter(({from, to}) => from < to)) {
    nodes[edge.from].leaving.push(edge);
    nodes[edge.to].entering.push(edge);
  }
  for (const node of nodes) {
    for (const {to} of node.leaving) nodes[to].column = Math.max(nodes[to].column, node.column + 1);
  }
  const whole = placeBranch(null, nodes);

  // Edges into branches take what is left.
  const grid = new Grid();
  const between = (edge) => [nodes[edge.from].column + 1, nodes[edge.to].column - 1];
  for (const node of nodes) grid.take(node.column, node.column, node.row);
  for (const edge of whole.lanes) grid.take(...between(edge), edge.lane);
  for (const edge of edges) {
    const [first, last] = between(edge);
    if (edge.lane !== undefined || edge.from >= edge.to || first > last) continue;
    edge.lane = grid.take(first, last, Math.max(nodes[edge.from].row, nodes[edge.to].row));
  }
  return {nodes, edges, branches: whole.inner, columns: whole.last + 1};
}
