// A solid that can be turned, and cut open at the slice. This module brings in `three`, and is loaded only for one.
import {
  AmbientLight,
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  DirectionalLight,
  DoubleSide,
  Mesh,
  MeshLambertMaterial,
  PerspectiveCamera,
  Plane,
  Scene,
  SRGBColorSpace,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { colourOf } from '../../src/output/picture/colours.js';
import { BANDS } from '../model/colour-scale.js';
import type { Result, Slice } from '../model/messages.js';
import { byId } from './dom.js';
import { paint, shade } from './picture.js';

const TEXELS_PER_BAND = 32;
const TURNS: Record<string, [left: number, up: number] | undefined> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** In radians. */
const TURN = 0.15;

function textureOf(canvas: HTMLCanvasElement): CanvasTexture {
  return Object.assign(new CanvasTexture(canvas), { colorSpace: SRGBColorSpace });
}

/** The colour map, with a dark line between its bands. */
function colourMap(): CanvasTexture {
  const canvas = Object.assign(document.createElement('canvas'), {
    width: BANDS * TEXELS_PER_BAND,
    height: 1,
  });
  paint(canvas, (texel) =>
    shade(colourOf(texel / (canvas.width - 1)), texel > 0 && texel % TEXELS_PER_BAND === 0 ? 0.7 : 1),
  );
  return textureOf(canvas);
}

function geometryOf(positions: Float32Array, uv: Float32Array, triangles: Uint32Array): BufferGeometry {
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('uv', new BufferAttribute(uv, 2))
    .setIndex(new BufferAttribute(triangles, 1));
}

export class SolidView {
  private readonly canvas = byId<HTMLCanvasElement>('solid');
  private readonly renderer = new WebGLRenderer({
    canvas: this.canvas,
    antialias: true,
    alpha: true,
    preserveDrawingBuffer: true,
  });
  private readonly camera = new PerspectiveCamera(30, 1, 0.05, 50);
  private readonly scene = new Scene();
  private readonly cut = new Plane();
  private readonly skin = new Mesh(
    new BufferGeometry(),
    new MeshLambertMaterial({
      map: colourMap(),
      side: DoubleSide,
      flatShading: true,
      clippingPlanes: [this.cut],
    }),
  );
  private readonly cap = new Mesh(
    new BufferGeometry(),
    new MeshLambertMaterial({ side: DoubleSide, flatShading: true, alphaTest: 0.5 }),
  );
  private shown?: Result;

  /** @throws where the browser has no WebGL. */
  constructor() {
    const { camera, canvas, renderer } = this;
    renderer.localClippingEnabled = true;
    camera.up.set(0, 0, 1);
    camera.position.set(1.65, -2.1, 1.5);
    const lamp = new DirectionalLight(0xffffff, 1.5);
    lamp.position.set(1, 2, 1.5);
    camera.add(lamp);
    this.scene.add(camera, new AmbientLight(0xffffff, 1.8), this.skin, this.cap);
    const controls = new OrbitControls(camera, canvas);
    Object.assign(controls, { minDistance: 0.5, maxDistance: 10 });
    controls.addEventListener('change', () => this.render());
    canvas.onkeydown = (event) => {
      const turn = TURNS[event.key];
      if (!turn) return;
      event.preventDefault();
      controls.rotateLeft(TURN * turn[0]);
      controls.rotateUp(TURN * turn[1]);
    };
    new ResizeObserver(() => this.render()).observe(canvas);
  }

  /** The flat picture must hold the slice already. */
  show(result: Result, { axes, plane }: Slice): void {
    const { skin, cap } = this;
    const { lower, upper, surface } = result;
    if (result !== this.shown) {
      const { positions, shares, triangles } = surface!;
      skin.geometry.dispose();
      skin.geometry = geometryOf(
        positions,
        new Float32Array(2 * shares.length).map((_, at) => shares[at >> 1]),
        triangles,
      );
      this.shown = result;
    }
    const length = Math.max(...upper.map((end, k) => end - lower[k]));
    const scaled = (k: number, position: number): number => (position - (lower[k] + upper[k]) / 2) / length;
    const { axis, position } = plane!;
    // What faces the first camera is cut away: the upper part along x and z, and the lower along y.
    const sign = axis === 1 ? 1 : -1;
    this.cut.set(new Vector3().setComponent(axis, sign), 1e-4 - sign * scaled(axis, position));
    const corners = [0, 1, 2, 3].flatMap((corner) =>
      [0, 1, 2].map(
        (k) =>
          scaled(k, k === axis ? position : (corner >> axes.indexOf(k)) & 1 ? upper[k] : lower[k]) -
          (k === axis ? 2e-4 * sign : 0),
      ),
    );
    cap.geometry.dispose();
    cap.geometry = geometryOf(
      Float32Array.from(corners),
      Float32Array.of(0, 0, 1, 0, 0, 1, 1, 1),
      Uint32Array.of(0, 1, 3, 0, 3, 2),
    );
    cap.material.map?.dispose();
    Object.assign(cap.material, { map: textureOf(byId<HTMLCanvasElement>('solution')), needsUpdate: true });
    this.render();
  }

  private render(): void {
    const { clientWidth, clientHeight } = this.canvas;
    if (clientWidth === 0) return;
    this.renderer.setDrawingBufferSize(clientWidth, clientHeight, devicePixelRatio);
    this.camera.aspect = clientWidth / clientHeight;
    this.camera.zoom = Math.min(1, this.camera.aspect);
    this.camera.updateProjectionMatrix();
    this.renderer.render(this.scene, this.camera);
  }
}
