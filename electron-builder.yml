appId: org.ogive.workbench
productName: Ogive
copyright: Copyright © 2026 The Ogive authors
icon: assets/icons/icon.png
directories:
  output: release
# The build bundles every package, so nothing is taken from node_modules.
files:
  - out/**
  - assets/**
  - LICENSE
  - '!node_modules/**'
extraResources:
  - from: out/main/THIRD-PARTY-NOTICES.txt
    to: notices/core.txt
  - from: out/renderer/THIRD-PARTY-NOTICES.txt
    to: notices/window.txt
npmRebuild: false
# There is no updater, and nothing is uploaded.
publish: null

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  resetAdHocDarwinSignature: true

fileAssociations:
  - ext: ogive
    name: Ogive study
    description: Ogive study
    mimeType: application/x-ogive
    role: Editor

win:
  target: [nsis, portable]
# Clinicians seldom have administrator's rights: the installer is per user, and the portable copy needs none.
nsis:
  oneClick: true
  perMachine: false
  artifactName: Ogive-${version}-setup.${ext}
portable:
  artifactName: Ogive-${version}-portable.${ext}

mac:
  target: [dmg]
  category: public.app-category.medical
  hardenedRuntime: true

linux:
  target: [AppImage, deb]
  category: Science
  executableName: ogive
  maintainer: The Ogive authors
  synopsis: Offline statistics workbench for clinicians
