// The index that makes one grid of several files from `toVtu`.

/** A parser would turn a tab or a line end in an attribute into a space. */
const escaped = (text: string): string =>
  text.replace(/[&<>"'\t\n\r]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** XML has no way to write the other control characters. */
export const fitsXml = (text: string): boolean =>
  [...text].every((sign) => sign >= ' ' || '\t\n\r'.includes(sign));

export const pieceTag = (name: string): string => `<Piece Source="${escaped(name)}"/>`;

/** @param pieces The names of the files, relative to the index. */
export function pvtuIndex(pieces: readonly string[], hasEstimate: boolean): string {
  const error = hasEstimate ? '\n      <PDataArray type="Float64" Name="error"/>' : '';
  return `<?xml version="1.0"?>
<VTKFile type="PUnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <PUnstructuredGrid GhostLevel="0">
    <PPointData Scalars="u" Vectors="gradient">
      <PDataArray type="Float64" Name="u"/>
      <PDataArray type="Float64" Name="gradient" NumberOfComponents="3"/>
    </PPointData>
    <PCellData>
      <PDataArray type="Int32" Name="phase"/>${error}
    </PCellData>
    <PPoints>
      <PDataArray type="Float64" Name="Points" NumberOfComponents="3"/>
    </PPoints>
    ${pieces.map(pieceTag).join('\n    ')}
  </PUnstructuredGrid>
</VTKFile>
`;
}
