// Small files as other programs write them, by what they hold.

export const VECTOR = [3.39, 9, -1e-7, 0];
const lines = '3.39\n9.\n-1e-07\n0.\n';
const labelled = (labels: string[], separator: string) =>
  VECTOR.map((value, row) => `${labels[row]}${separator}${value}\n`).join('');
const FROM_0 = ['0', '1', '2', '3'];
const FROM_1 = ['1', '2', '3', '4'];
const inQuotes = (labels: string[]) => labels.map((label) => `"${label}"`);

/** Files of `VECTOR` that need no length to be understood. */
export const PLAIN_VECTORS = {
  'pandas with tabs': `\tb\n${labelled(FROM_0, '\t')}`,
  'pandas with tabs and a filtered index': `\tb\n${labelled(['7', '2', '11', '5'], '\t')}`,
  'pandas with tabs and no name': `\t0\n${labelled(FROM_0, '\t')}`,
  'pandas with blanks': ` b\n${labelled(['7', '2', '11', '5'], ' ')}`,
  'pandas with blanks and no name': ` 0\n${labelled(FROM_0, ' ')}`,
  "pandas' to_string": `       u (m)\n${labelled(['7 ', '2 ', '11', '5 '], '  ')}`,
  'pandas with words as labels': `,b\n${labelled(['a', 'b', 'c', 'd'], ',')}`,
  'pandas with an index read back': `,Unnamed: 0,b\n${labelled(['0,0', '1,1', '2,2', '3,3'], ',')}`,
  'pandas with two levels': `element,node,b\n${labelled(['0,0', '0,1', '1,0', '1,1'], ',')}`,
  'pandas with a decimal comma': `\t0\n${labelled(FROM_0, '\t').replace('.', ',')}`,
  'a name with blanks between tabs': `id\tright side\n${labelled(FROM_1, '\t')}`,
  "R's write.table": `"x"\n${labelled(inQuotes(FROM_1), ' ')}`,
  "R's write.table with named rows": `"x"\n${labelled(inQuotes(['a 1', 'b', 'c', 'd']), ' ')}`,
  "R's write.table without quotes": `x\n${labelled(FROM_1, ' ')}`,
  "R's write.table without a header": labelled(inQuotes(FROM_1), ' '),
  "R's write.csv2": `"";"x"\n${labelled(inQuotes(FROM_1), ';').replace('.', ',')}`,
  "NumPy's header": `# id b\n${labelled(['0.0e+00', '1.0e+00', '2.0e+00', '3.0e+00'], ' ')}`,
  'a comment that names the nodes': `% node, b\n% -------\n${labelled(FROM_1, ' ')}`,
  'a spreadsheet that quotes decimal commas': 'b\n"3,39"\n9\n-1E-07\n0\n',
  PETSc: `Vec Object: 1 MPI process\n  type: seq\n${lines}`,
  'PETSc on two ranks':
    'Vec Object: b 2 MPI processes\n  type: mpi\nProcess [0]\n3.39\n9.\nProcess [1]\n-1e-07\n0.\n',
  "PETSc's Matrix Market": 'Process [0]\n3.39\n9.\nProcess [1]\n-1e-07\n0.\n',
  'PETSc with indices': `Vec Object: 1 MPI process\n  type: seq\n${labelled(FROM_0, ': ')}`,
  "PETSc's MATLAB": `%Vec Object: 1 MPI process\n%  type: seq\nVec_0x27dd7a60_0 = [\n${lines}];\n`,
  'a MATLAB literal': 'b = [3.39; 9; -1e-7; 0];',
  'a sparse vector from Octave':
    '# name: b\n# type: sparse matrix\n# nnz: 3\n# rows: 4\n# columns: 1\n1 1 3.39\n2 1 9\n3 1 -1e-07\n',
  "Julia's display": `4-element Vector{Float64}:\n${lines}`,
  'a wrapped array': '%%MatrixMarket matrix array real general\n4 1\n3.39 9 -1e-7\n0\n',
  'sizes without a banner': `4 1\n${lines}`,
  'a count above wrapped values': '4\n3.39\t9\t-1e-7\n0\n',
};

/** Files of `VECTOR` that only its length explains. */
export const AMBIGUOUS_VECTORS = {
  'pandas without an index': `0\n${lines}`,
  'a count above the values': `4\n${lines}`,
  'a short last line': '3.39 9 -1e-7\n0\n',
  'a full last line': '3.39, 9,\n-1e-7, 0\n',
  'a number in the header': `Column 1\n${lines}`,
  "R's print": '[1] 3.39 9 -1e-07\n[4] 0\n',
  "Julia's print": '[3.39, 9.0, -1.0e-7, 0.0]',
};

export const MATRIX = [
  [2.5, -1, 0, 0],
  [-1, 2.5, 0, 0],
  [0, 0, 7, 0],
  [0, 0, 0, 0],
];
const entries = '1 1 2.5\n2 1 -1\n1 2 -1\n2 2 2.5\n3 3 7\n';
const padded = `${entries}4 4 0\n`;

export const MATRICES = {
  "spconvert's triplets": padded,
  'triplets below their size': `4 4 0\n${entries}`,
  "MATLAB's save -ascii": padded.replace(/\S+/g, (word) => `  ${Number(word).toExponential(7)}`),
  'triplets in CSV': `row,col,value\n${padded.replaceAll(' ', ',')}`,
  'triplets from pandas': ',i,j,v\n0,0,0,2.5\n1,1,0,-1\n2,0,1,-1\n3,1,1,2.5\n4,2,2,7\n5,3,3,0\n',
  'triplets below the numbers of their columns': `0,1,2\n${padded.replaceAll(' ', ',')}`,
  'a square table below the numbers of its columns': [[0, 1, 2, 3], ...MATRIX].join('\n'),
  'triplets counted from 0': '0 0 2.5\n1 0 -1\n0 1 -1\n1 1 2.5\n2 2 3\n2 2 4\n3 3 0\n',
  'Matrix Market without a banner': `4 4 5\n${entries}`,
  'Matrix Market below a comment': `% A\n%%MatrixMarket matrix coordinate real general\n4 4 5\n${entries}`,
  'rows and columns above triplets': `4 4\n${entries}`,
  "Octave's save": `# name: A\n# type: sparse matrix\n# nnz: 5\n# rows: 4\n# columns: 4\n${entries}\n\n`,
  PETSc:
    'Mat Object: 1 MPI process\n  type: seqaij\nrow 0: (0, 2.5)  (1, -1.) \nrow 1: (0, -1.)  (1, 2.5) \nrow 2: (2, 7.) \nrow 3: (3, 0.) \n',
  "PETSc's MATLAB": `%Mat Object: 1 MPI process\n%  type: seqaij\n% Size = 4 4 \n% Nonzeros = 5 \nzzz = zeros(6,3);\nzzz = [\n${padded}];\n Mat_0x27dd7a60_1 = spconvert(zzz);\n`,
  'a square table': MATRIX.map((row) => row.join(' ')).join('\n'),
};
